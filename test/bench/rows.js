// The rows of each table, and their goals. A goal compares our median with at most one other: `other` is a tool, or
// another row of ours.
import { figure, significant } from './figures.js';

const ratio = (limit, other, what) => ({
  limit,
  other,
  compare: (a, b) => a / b,
  number: significant,
  unit: `× ${what}`,
});
export const ofFloor = (limit) => ratio(limit, { tool: 'floor' }, 'the floor');
export const ofBestPeer = (limit) => ratio(limit, { tool: 'best peer' }, 'the best peer');
const ofOdo2 = (limit) => ratio(limit, { tool: 'odo 2' }, 'odo 2');
const ofOwn = (limit, row, what) => ratio(limit, { row }, what);
const atMost = (limit, unit) => ({ limit, compare: (a) => a, number: figure, unit });
const moreThan = (limit, row, unit) => ({ limit, other: { row }, compare: (a, b) => a - b, number: figure, unit });
const near = (limitMs, factor, tool) => ({
  limit: limitMs,
  other: { tool },
  compare: (a, b) => a - factor * b,
  number: figure,
  unit: ` ms over ${factor}× the ${tool}`,
});

const startUp = [ofFloor(1.4), ofBestPeer(1)];
const ofWholeTree = (limit) => [ofOwn(limit, 'wholeTreeBytes', 'the whole tree')];

export const TABLES = {
  'A remote cluster': [
    ['remote-save', 'Save → the file is in the container', 'ms', [ofFloor(1.2)]],
    ['remote-sources', 'About 2,000 real source files', 'ms', [ofFloor(1)]],
    ['remote-insert', '4 kB inserted into a 30 MB file', 'ms', [ofBestPeer(0.1)]],
    ['remote-jar', 'A Spring Boot jar after one class has changed', 'ms', []],
    ['remote-forward', 'A request on a new connection to a forwarded port', 'ms', [ofFloor(0.75)]],
    ['remote-push', 'Push with no change', 'ms', [ofOdo2(0.2)]],
    ['remote-first-push', 'First push, from nothing to the first answer', 'ms', [ofFloor(1.15)]],
    ['wholeTreeBytes', 'Sent for the whole source tree', 'kB', []],
    ['lostIndexBytes', 'Sent after a lost index, 1% of the files changed', 'kB', ofWholeTree(0.1)],
    ['cutStreamBytes', 'Sent after a stream was cut at 90%', 'kB', ofWholeTree(0.25)],
    ['lostIndex', 'That push after a lost index', 'ms', []],
  ],
  'A cluster on the same machine': [
    ['restart', 'Save → the restarted app answers', 'ms', [ofFloor(1.15)]],
    ['save', 'Save → the file is in the container', 'ms', [ofBestPeer(0.03)]],
    ['tree', '10,000 new files', 'ms', [ofFloor(1.1)]],
    ['push', 'Push with no change', 'ms', [ofOdo2(0.75)]],
    ['help', '`--help`', 'ms', [ofFloor(1.3)]],
    ['version', '`version --client`', 'ms', startUp],
    ['complete', 'Completing a command', 'ms', startUp],
    ['memory', 'Memory while watching', 'MB', [ofBestPeer(1)]],
  ],
  'Large projects': [
    ['save0', 'Save, no restart: small project', 'ms', []],
    ['save10000', 'Save, no restart: 10,000 files', 'ms', []],
    ['save100000', 'Save, no restart: 100,000 files', 'ms', [ofOwn(1.5, 'save0', 'the small project')]],
    ['firstSync10000', 'First sync: 10,000 files', 'ms', []],
    ['firstSync100000', 'First sync: 100,000 files', 'ms', [ofOwn(10, 'firstSync10000', '10,000 files')]],
    ['memory10000', 'Memory while watching: 10,000 files', 'MB', []],
    ['memory100000', 'Memory while watching: 100,000 files', 'MB', [ofOwn(10, 'memory10000', '10,000 files')]],
    ['idle', 'Idle CPU: 100,000 files', '%', [atMost(0.2, ' %')]],
    ['smallPush', 'Peak memory: a small push', 'MB', []],
    ['largePush', 'Peak memory: pushing 1 GiB', 'MB', [moreThan(64, 'smallPush', ' MB more')]],
  ],
  'Saves in real projects': [
    ['vite', 'Vite: save → new answer', 'ms', [near(30, 1.1, 'floor')]],
    ['django', 'Django: save → new answer', 'ms', [near(30, 1.1, 'floor')]],
    ['spring-boot', 'Spring Boot: save → new answer', 'ms', [near(30, 1.1, 'floor')]],
  ],
  'Beside a release': [
    ['releaseRestart', 'Save → the restarted app answers', 'ms', [near(1, 1.05, 'release')]],
    ['releaseSave', 'Save → the file is in the container', 'ms', [near(1, 1.05, 'release')]],
  ],
};
