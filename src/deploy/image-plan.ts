import { registryOf } from '../base/image-name.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { credentialsFor, credentialsSecret } from '../catalog/image-credentials.js';
import { imageStreamOf } from '../build/openshift.js';
import type { Component } from '../component/component.js';
import type { PodSpec } from '../kube/pod-spec.js';
import { podTemplateOf } from '../kube/pod-template.js';
import { mentionsImage, retargetImages, stampImageIds } from '../render/deploy/images.js';
import { deployName } from '../render/deploy/isolation.js';
import { listVisible } from '../objects/read.js';
import type { Context } from '../base/context.js';
import { buildForNodes } from '../build/architecture.js';
import { Builders } from '../build/builders.js';
import { prepareBuild, type PreparedBuild } from '../build/builds.js';
import { nameImage, type PlannedImage } from '../build/image-names.js';
import { chooseImages, type ImageInputs } from './image-choice.js';
import type { DeployTarget } from './target.js';

export interface ImageOptions {
  tag?: string;
  credentials?: string;
  builder?: string;
}

export interface ImagePlan {
  builds: PreparedBuild[];
  targets: PlannedImage[];
  /** The application's image: the one that `--tag` names, and `CONTAINER_IMAGE` stands for. */
  main?: PlannedImage;
  /** The build that no image component describes, if there is one. */
  implicit?: PreparedBuild;
  /** Nothing in the devfile runs the application, so odo generates a manifest for it. */
  derives: boolean;
  /** Pull Secrets and ImageStreams. A push may have created the same ImageStream. */
  support: { object: KubeObject; automatic?: boolean }[];
  pullSecrets: string[];
  /** Points an object at the built images, and adds their pull Secrets to its pods. */
  attach(object: KubeObject): KubeObject;
}

function pullSecretOf(component: Component, { planned, build }: PreparedBuild): KubeObject | undefined {
  const metadata = { name: deployName(component, `pull-${planned.source.name}`) };
  return build.credentials && credentialsSecret(metadata, credentialsFor(build.credentials, [registryOf(build.image)]));
}

/** A pod with `imagePullSecrets` does not inherit those of its service account, so they are copied. */
function inheritedPullSecrets({ serviceAccountName = 'default' }: PodSpec, accounts: KubeObject[]): { name: string }[] {
  const account = accounts.find(({ metadata }) => metadata.name === serviceAccountName);
  return (account?.imagePullSecrets as { name: string }[] | undefined) ?? [];
}

function attachImages(
  component: Component,
  builds: PreparedBuild[],
  accounts: KubeObject[],
  original: KubeObject,
): KubeObject {
  const targets = builds.map(({ planned }) => planned);
  const object = stampImageIds(retargetImages(original, targets), targets);
  const spec = podTemplateOf(object)?.spec;
  for (const build of builds) {
    const secret = mentionsImage(original, build.planned) && pullSecretOf(component, build);
    if (!spec || !secret) continue;
    spec.imagePullSecrets = [
      ...(spec.imagePullSecrets ?? inheritedPullSecrets(spec, accounts)),
      { name: secret.metadata.name },
    ];
  }
  return object;
}

function pushesImages(): boolean {
  return !/^(false|f|0)$/i.test(process.env.ODO_PUSH_IMAGES ?? '');
}

export async function planImages(
  context: Context,
  { component, cluster, platform }: DeployTarget,
  inputs: ImageInputs,
  options: ImageOptions,
): Promise<ImagePlan> {
  const { declared, implicit, main, derives } = chooseImages(component, inputs, options.tag);
  const push = pushesImages();
  const builders = new Builders(context, component, { named: options.builder, mode: 'Deploy', cluster });
  const builds: PreparedBuild[] = [];
  for (const source of implicit ? [implicit, ...declared] : declared) {
    const naming = {
      tag: source === main ? options.tag : undefined,
      push,
      internalRegistry: () => builders.internalRegistry(),
    };
    const planned = await nameImage(component, source, naming);
    const build = await prepareBuild(context, component, planned, { push, credentials: options.credentials, builders });
    builds.push(await buildForNodes(context, platform, build));
  }
  const secrets = builds.flatMap((build) => pullSecretOf(component, build) ?? []);
  const accounts = secrets.length > 0 ? await listVisible(platform, TYPES.serviceAccount, {}) : [];
  const streams = builds.flatMap(({ build }) => imageStreamOf(build.image, cluster.namespace) ?? []);
  const mainBuild = builds.find(({ planned }) => planned.source === main);
  return {
    builds,
    targets: builds.map(({ planned }) => planned),
    main: mainBuild?.planned,
    implicit: implicit && mainBuild,
    derives,
    support: [...secrets.map((object) => ({ object })), ...streams.map((object) => ({ object, automatic: true }))],
    pullSecrets: secrets.map(({ metadata }) => metadata.name),
    attach: (object) => attachImages(component, builds, accounts, object),
  };
}
