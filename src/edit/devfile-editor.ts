import { CONFIG_KEYS, requireSchema21 } from './devfile-keys.js';
import type { Component } from '../component/component.js';
import type { ComponentEditor, ConfigView, NewUrl } from './editor.js';
import type { Context } from '../base/context.js';
import { ENV_FILES_ATTRIBUTE } from '../devfile/local-inputs.js';
import { ENV_FROM_ATTRIBUTE } from '../render/container.js';
import { type EditableKey, findKey } from './keys.js';
import { type EnvironmentFlags, setEnvironment, unsetEnvironment } from './environment.js';
import type { NewVolume } from './volume-request.js';
import type { PlacedEndpoint, UrlRequest } from './url-request.js';
import { STORAGE_CLASS_ATTRIBUTE } from '../render/claims.js';
import { listAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { bindKey } from './setting-keys.js';
import { containersOf } from '../devfile/query.js';
import { editDevfile } from '../devfile/edit.js';
import { removeUrl, saveUrl } from './devfile-urls.js';

/** The keys that `config view` shows under their own names. */
const SHOWN_KEYS = ['Application', 'Project', 'DebugPort', 'Memory', 'MinMemory', 'MinCPU', 'MaxCPU', 'Ignore', 'Type'];

/** Edits the devfile in place, and `.odo/env/env.yaml` for what a devfile cannot hold. */
export class DevfileEditor implements ComponentEditor {
  constructor(
    private readonly context: Context,
    private readonly component: Component,
  ) {}

  view(): ConfigView {
    const { devfile } = this.component;
    const keys = CONFIG_KEYS.filter(({ name }) => SHOWN_KEYS.includes(name));
    return {
      source: 'devfile',
      name: devfile.metadata?.name,
      values: Object.fromEntries(keys.map((key) => [key.name, key.get(this.component)])),
      containers: containersOf(devfile).map((each) => ({
        name: each.name,
        env: each.container.env,
        endpoints: each.container.endpoints,
        envFiles: listAt(each.attributes, ENV_FILES_ATTRIBUTE),
        envFrom: listAt(each.attributes, ENV_FROM_ATTRIBUTE),
      })),
    };
  }

  key(word: string): EditableKey {
    return bindKey(this.context, this.component, findKey(CONFIG_KEYS, word, 'key of the configuration'));
  }

  setEnvironment(flags: EnvironmentFlags): void {
    editDevfile(this.component, (editor) => {
      setEnvironment(this.component, flags, editor);
      if (flags.envFromFile ?? flags.envFrom) requireSchema21(this.context, this.component, editor);
    });
  }

  unsetEnvironment(flags: EnvironmentFlags & { force?: boolean }): void {
    editDevfile(this.component, (editor) => unsetEnvironment(this.component, flags, editor));
  }

  urlNameFor(endpoint: PlacedEndpoint): string {
    return endpoint.name;
  }

  addUrl(url: NewUrl, request: UrlRequest): void {
    saveUrl(this.component, request, url);
  }

  removeUrl(name: string): void {
    removeUrl(this.component, name);
  }

  addVolume({ name, size, path, ephemeral, storageClass, containers, isShared }: NewVolume): void {
    const { schemaVersion } = this.component.devfile;
    if (ephemeral && !isShared && schemaVersion.startsWith('2.0.')) {
      throw new UserError(`A devfile of version ${schemaVersion} has no ephemeral volumes.`, {
        hint: 'Raise its schemaVersion to 2.1.0 or later.',
      });
    }
    const attributes = storageClass ? { [STORAGE_CLASS_ATTRIBUTE]: storageClass } : undefined;
    editDevfile(this.component, (editor) => {
      if (!isShared) editor.append(['components'], { name, attributes, volume: { size, ephemeral } });
      for (const container of containers) editor.append(mountsPath(container), { name, path });
    });
  }

  removeVolume(name: string): void {
    editDevfile(this.component, (editor) => {
      for (const each of containersOf(this.component.devfile)) {
        for (const mount of each.container.volumeMounts ?? []) {
          if (mount.name === name) editor.remove([...mountsPath(each.name), name]);
        }
      }
      editor.remove(['components', name]);
    });
  }
}

function mountsPath(container: string): string[] {
  return ['components', container, 'container', 'volumeMounts'];
}
