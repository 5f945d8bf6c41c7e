export { devfile, server, type DevfileOptions } from './app.js';
export { admin, testRegistry } from './cluster.js';
export { freePort, httpGet } from './network.js';
export { Program, type Result, type RunOptions } from './program.js';
export { CLI, ROOT, type Project } from './project.js';
export { HOME_LINK, startProxy } from './proxy.js';
export { createSandbox, platform, useSandbox, type Sandbox, type SandboxOptions } from './sandbox.js';
