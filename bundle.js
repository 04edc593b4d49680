// The second step of the build. It replaces the dist/cli/main.js that tsc wrote with one that loads a few large files
// in place of about a thousand small ones, which saves a quarter of the CPU of a post. Either one runs the same code.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** A folder in dist/. It is as deep as those that tsc writes, so that data/ and prompts/ are found from either. */
const CHUNKS = 'bundle';

/** pg looks for optional native code beside itself, and all users of undici must share one copy. */
const UNBUNDLED = ['pg', 'undici'];

/**
 * A package that the source loads with `import()` stays in node_modules. These are the large and native ones, and
 * bundling one that is CommonJS would lose its named exports.
 */
const leaveLazyPackages = {
  name: 'leave-lazy-packages',
  setup({ onResolve }) {
    onResolve({ filter: /^[^.]/ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined));
  },
};

rmSync(join('dist', CHUNKS), { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { 'cli/main': 'src/cli/main.ts', 'cli/job-main': 'src/cli/job-main.ts' },
  outdir: 'dist',
  chunkNames: `${CHUNKS}/[name]-[hash]`,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: UNBUNDLED,
  plugins: [leaveLazyPackages],
  // Bundled CommonJS still calls require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  // V8 holds the source in memory. Names are kept for stack traces, and --enable-source-maps gives their lines.
  minifyWhitespace: true,
  minifySyntax: true,
  sourcemap: true,
  sourcesContent: false,
  metafile: true,
  logLevel: 'warning',
});
writeFileSync(join('dist', CHUNKS, 'LICENSES.txt'), licencesOf(Object.keys(metafile.inputs)));

/** The notices of the packages that these files belong to, which must go with any copy of them. */
function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  return [...folders]
    .flatMap((folder) =>
      readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isFile() && /^(?:licen[cs]e|notice)/i.test(entry.name))
        .map(({ name }) => `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(join(folder, name), 'utf8')}`),
    )
    .join('\n\n');
}
