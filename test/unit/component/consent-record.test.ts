import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { consentPath, readConsent, writeConsent } from '../../../src/component/consent-record.js';
import { folderWith } from '../folder.js';

test.each(['', '{"allowed": ["local"', 'null', '{"allowed": "local"}'])('the record %j allows nothing', (damage) => {
  const [home, folder] = [folderWith({}), folderWith({})];
  vi.stubEnv('CUSTOM_HOMEDIR', home);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(consentPath(folder)).toContain(home);

  const record = { allowed: ['local'], closed: false };
  writeConsent(folder, record);
  expect(readConsent(folder)).toEqual(record);

  writeFileSync(consentPath(folder), damage);
  expect(readConsent(folder)).toEqual({ allowed: [], closed: true });
});
