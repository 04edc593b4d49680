import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a program that comes in a Debian package of the same name. A fresh machine gets it first. */
export function debianProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/bin'];
  const find = () => folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (!find() && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    console.error(`${name} is missing. Installing it with apt-get.`);
    const options = { stdio: ['ignore', 2, 2], env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
    spawnSync('apt-get', ['update'], options);
    spawnSync('apt-get', ['install', '--yes', '--no-install-recommends', name], options);
  }
  const path = find();
  if (!path) throw new Error(`The tests need ${name}: install it (apt-get install ${name}), then run them again.`);
  return path;
}
