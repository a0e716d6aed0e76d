import { simpleParser } from 'mailparser';

export async function sentMail(site) {
  return Promise.all((await site.mail()).map((message) => simpleParser(message)));
}

/** The path of the first link in the latest mail. */
export async function mailedPath(site) {
  const { text } = (await sentMail(site)).at(-1);
  return new URL(/https?:\S+/.exec(text)[0]).pathname;
}
