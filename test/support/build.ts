import { build } from 'rolldown';
import config from '../../rolldown.config.js';

/** The tests drive the built CLI, so every run builds it first. */
export default async function buildCli() {
  await build(config);
}
