import { expect, test } from 'vitest';
import { parseExample } from '../../support/command-line.js';

const C = '--context dir';
const CPA = `${C}, --project p, --app a`;

/** Each command of odo 2.0 and 2.5 with its arguments, and every flag that it had. */
const FLAGS = {
  'create nodejs web': `--starter, --starter=s, --starter-token t, --registry r, --devfile d, --token t, --now, -p 80, --port 80, --env A=1, --s2i, -g u, --git u, -r x, --ref x, -b f, --binary f, ${CPA}`,
  'push web': `-f, --force-build, --show-log, --ignore x, --debug, --build-command c, --run-command c, --debug-command c, --init-command c, --config, --source, --project p, ${C}`,
  watch: `--delay 1, --ignore x, --show-log, --build-command c, --run-command c, --debug-command c, ${CPA}`,
  'delete web': `-f, --force, -a, --all, -w, --wait, --show-log, -d, --deploy, --s2i, ${CPA}`,
  'describe web': CPA,
  list: `--all-apps, --path p, ${CPA}`,
  'log web': `-f, --follow, --debug, ${CPA}`,
  exec: CPA,
  test: `--test-command c, --show-log, ${CPA}`,
  'link db': `--component c, --name n, --bind-as-files, --map A=1, --inlined, --port 80, -w, --wait, --wait-for-target, ${CPA}`,
  'unlink db': `--component c, --port 80, -w, --wait, ${CPA}`,
  'status web': `-f, --follow, ${CPA}`,
  update: `-g u, --git u, -l d, --local d, -r x, --ref x, --show-log, ${CPA}`,
  'component get': `-q, --short, ${CPA}`,
  deploy: C,
  'build-images': `--push, ${C}`,
  'url create u': `--port -1, --host h, --secure, --tls-secret s, --ingress, --path /, --protocol http, --container c, --now, --exposed-port -1, -f, --force, ${C}`,
  'url delete u': `-f, --force, --now, ${C}`,
  'url list': C,
  'storage create s': `--size 1Gi, --path /, --container c, --ephemeral, ${C}`,
  'storage delete s': `-f, --force, ${C}`,
  'storage list': C,
  'service create o/K n': `-p A=1, --parameters A=1, --from-file f, --dry-run, -w, --wait, --inlined, --plan p, ${CPA}`,
  'service delete K/n': `-f, --force, ${CPA}`,
  'service describe K/n': CPA,
  'service list': CPA,
  'catalog describe service o/K': '-e, --example',
  'configuration view': C,
  'config set': `-f, --force, -e A=1, --env A=1, --now, ${C}`,
  'config unset': `-f, --force, -e A, --env A, --now, ${C}`,
  'env view': C,
  'env set Name n': `-f, --force, ${C}`,
  'env unset DebugPort': `-f, --force, ${C}`,
  'preference set Timeout 1': '-f, --force',
  'preference unset Timeout': '-f, --force',
  'd port-forward': `-l 80, --local-port 80, ${C}`,
  'debug info': C,
  'project create p': '-w, --wait',
  'project delete p': '-f, --force, -w, --wait',
  'project get': '-q, --short',
  'project set p': '-q, --short',
  'application list': '--project p',
  'app describe a': '--project p',
  'app delete a': '-f, --force, --project p',
  'registry add r u': '--token t',
  'registry update r u': '--token t, -f, --force',
  'registry delete r': '-f, --force',
  'login s':
    '-u u, --username u, -p p, --password p, -t t, --token t, --certificate-authority f, --insecure-skip-tls-verify',
  'utils convert-to-devfile': C,
  version: '--client, -o json, -v 9, --vmodule x=1',
};

test.each(Object.entries(FLAGS))("%s takes each of odo 2's flags", async (command, flags) => {
  const refused = [];
  for (const flag of flags.split(', ')) await parseExample(`odo ${command} ${flag}`).catch(() => refused.push(flag));
  expect(refused).toEqual([]);
});
