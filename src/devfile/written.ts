import type { Devfile } from './model.js';

/** Converts a loaded devfile to the form of a standalone file, without the fields that loading adds. */
export function asWritten(loaded: Devfile): Devfile {
  const devfile = structuredClone(loaded);
  const { components = [], commands = [], projects = [], dependentProjects = [], starterProjects = [] } = devfile;
  for (const manifest of components.flatMap(({ kubernetes, openshift }) => kubernetes ?? openshift ?? [])) {
    if (manifest.kustomization) delete manifest.kustomization;
    else delete manifest.uri;
  }
  for (const command of commands) {
    if (command.exec?.previewUrl) command.attributes = { ...command.attributes, previewUrl: command.exec.previewUrl };
    delete command.exec?.previewUrl;
  }
  for (const project of [...projects, ...dependentProjects, ...starterProjects]) {
    const sparseCheckout = project.sparseCheckoutDirs?.join(' ');
    if (sparseCheckout) project.attributes = { ...project.attributes, sparseCheckout };
    delete project.sparseCheckoutDirs;
  }
  return devfile;
}
