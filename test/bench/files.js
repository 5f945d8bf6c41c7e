// What the rows send.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { copyProject, withAnswer } from '../frameworks/projects.js';

const FILES_PER_FOLDER = 100;
const FILE_BYTES = 2048;
const MEBIBYTE = 1 << 20;
const GO_PACKAGES = ['net', 'go', 'encoding', 'math', 'syscall', 'os', 'text'];
const JARS = join(import.meta.dirname, '../../.cache/bench');

/** Writes files of 2 kB, all different. */
export function writeTree(root, count) {
  const padded = (number) => String(number).padStart(4, '0');
  for (let folder = 0; folder < count / FILES_PER_FOLDER; folder++) {
    fs.mkdirSync(join(root, padded(folder)), { recursive: true });
    for (let file = 0; file < FILES_PER_FOLDER; file++) {
      fs.writeFileSync(join(root, padded(folder), `${padded(file)}.txt`), randomBytes(FILE_BYTES / 2).toString('hex'));
    }
  }
}

/** Copies some folders of Go's standard library. */
export function writeSources(root) {
  const goRoot = execFileSync('go', ['env', 'GOROOT']).toString().trim();
  for (const name of GO_PACKAGES) fs.cpSync(join(goRoot, 'src', name), join(root, name), { recursive: true });
}

export function writeGibibyte(path) {
  for (let written = 0; written < 1024; written++) fs.appendFileSync(path, randomBytes(MEBIBYTE));
}

/** The versions of 30 MB that do not compress. Each has 4 kB more than the last, near its start. */
export function growingFile() {
  const [start, rest] = [randomBytes(100_000), randomBytes(29_900_000)];
  const inserted = [];
  return (version) => {
    while (inserted.length < version) inserted.push(randomBytes(4096));
    return Buffer.concat([start, ...inserted.slice(0, version), rest]);
  };
}

const jarPath = (version) => join(JARS, `${version % 2}.jar`);

/** Two builds of the Spring Boot project that differ in one class. Maven may download, so this needs the network. */
export function buildJars() {
  if (fs.existsSync(jarPath(1))) return;
  const project = join(JARS, 'project');
  copyProject('spring-boot', project);
  for (const version of [0, 1]) {
    for (const [file, text] of Object.entries(withAnswer('spring-boot', `The answer${' is new'.repeat(version)}`))) {
      fs.writeFileSync(join(project, file), text);
    }
    const args = ['-B', '-q', `-Dmaven.repo.local=${join(JARS, 'maven')}`, '-DskipTests', 'package'];
    execFileSync('mvn', args, { cwd: project, stdio: ['ignore', 2, 2] });
    fs.renameSync(join(project, 'target/spring-boot-app-1.0.0.jar'), jarPath(version));
  }
}

/** The two builds alternate. */
export const jar = (version) => fs.readFileSync(jarPath(version));
