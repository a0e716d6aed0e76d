import { createRequire } from 'node:module';

/**
 * Gives a function that loads a package on its first call. Every command loads every plugin, so a
 * large package that only some of them need is better loaded this way than by `import`.
 */
export function lazyPackage<Package>(name: string, importer: ImportMeta): () => Package {
  let loaded: Package | undefined;
  return () => {
    loaded ??= createRequire(importer.url)(name) as Package;
    return loaded;
  };
}
