import { UserError } from '../base/errors.js';
import { podWith } from '../objects/pods.js';
import type { ContainerRef, Platform, PodState } from '../platform/platform.js';
import { Channel, type Request } from '../remote/channel.js';

export function findContainer(pods: readonly PodState[], container: string): ContainerRef {
  const pod = podWith(pods, container);
  if (pod) return { pod, container };
  throw new UserError(`The running component has no container "${container}".`, { hint: 'Run `odo push` first.' });
}

/** The running containers of a component, and the channels that are open into them. */
export class Containers {
  private readonly channels = new Map<string, Promise<[Channel, string[]]>>();

  private readonly answersAhead = new Map<string, Promise<string[] | undefined>>();

  /** @param scriptAhead only reads, and is likely to be wanted later. Sent with each greeting, it costs no round trip. */
  constructor(
    readonly platform: Platform,
    readonly pods: readonly PodState[],
    private readonly scriptAhead?: string,
  ) {}

  ref(container: string): ContainerRef {
    return findContainer(this.pods, container);
  }

  /** The container's channel, with what the greeting printed. */
  async greet(container: string, greeting: string): Promise<[Channel, string[]]> {
    if (!this.channels.has(`${container} `)) return this.open(container, '', greeting, this.requestAhead(container));
    const channel = await this.channel(container);
    return [channel, (await channel.run(greeting)).stdout];
  }

  /** @param branch names a branch of parallel work, which gets a channel of its own */
  async channel(container: string, branch = ''): Promise<Channel> {
    const [channel] = (await this.channels.get(`${container} ${branch}`)?.catch(() => undefined)) ?? [];
    return channel?.isOpen ? channel : (await this.open(container, branch))[0];
  }

  /** What this script printed if it was sent with the greeting. The answer is given once. */
  async answerAhead(container: string, script: string): Promise<string[] | undefined> {
    const answer = this.answersAhead.get(container);
    this.answersAhead.delete(container);
    return script === this.scriptAhead ? answer : undefined;
  }

  close(): void {
    for (const opening of this.channels.values()) {
      opening.then(([channel]) => channel.close()).catch(() => undefined);
    }
    this.channels.clear();
  }

  private requestAhead(container: string): Request | undefined {
    const { scriptAhead: script } = this;
    if (!script) return undefined;
    let settle: (lines?: string[]) => void;
    this.answersAhead.set(container, new Promise((resolve) => (settle = resolve)));
    return { script, onEnd: ({ stdout }) => settle(stdout), onBreak: () => settle() };
  }

  private open(container: string, branch: string, greeting?: string, next?: Request): Promise<[Channel, string[]]> {
    const opening = Channel.open(this.platform, this.ref(container), greeting, next);
    this.channels.set(`${container} ${branch}`, opening);
    return opening;
  }
}
