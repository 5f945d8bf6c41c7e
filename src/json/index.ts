// Every `-o json` document is shaped in this folder. docs/json.md describes them; fields may be added, never removed.
export { objectList, success, verbatim } from './envelope.js';
export * from './services.js';
export * from './configuration.js';
export * from './components.js';
export * from './events.js';
export * from './catalog.js';
export * from './cluster.js';
export * from './results.js';
