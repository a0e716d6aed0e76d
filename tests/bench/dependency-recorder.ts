// For `node --import`: prints each module of a package that Rubric's own code loads.

import { registerHooks } from 'node:module';

const isInPackage = (url) => url?.includes('/node_modules/');

registerHooks({
  resolve(specifier, context, next) {
    const resolved = next(specifier, context);
    const isDependency = isInPackage(resolved.url) && !isInPackage(context.parentURL);
    if (isDependency && !resolved.url.endsWith('.json')) console.log(`loads ${resolved.url}`);
    return resolved;
  },
});
