/**
 * What differs between the systems that odo runs on. No other file reads `process.platform`. Every command loads this
 * one, so it imports nothing.
 */
export interface System {
  /** No POSIX shell, signals, process groups or terminal devices. Paths have drive letters. */
  isWindows: boolean;
  /** `/proc` describes the processes. Elsewhere a program has to be asked. */
  hasProc: boolean;
  /** `script` and `stty` take BSD's options, not those of Linux. */
  hasBsdTools: boolean;
  /** A port can be bound on loopback while another program listens on it on all addresses. */
  bindsOverlap: boolean;
  /** Trusted certificates are in the keychain or the certificate store, not in files. */
  hasNativeTrustStore: boolean;
  /** The file in the home folder that bash reads in a new terminal. */
  bashStartupFile: '.bashrc' | '.bash_profile';
  separator: '/' | '\\';
  /** `Readme` opens `README`, so only a folder's listing tells a file's real name. */
  ignoresCase: boolean;
  /** A folder's listing may give a name in Unicode's decomposed form. */
  decomposesNames: boolean;
  /** Files have POSIX permissions. */
  hasModes: boolean;
  /** One handle watches a whole tree of folders. */
  watchesTrees: boolean;
  /** The program that opens a file as a double click does. */
  opener: 'xdg-open' | 'open' | 'explorer';
}

const LINUX: System = {
  isWindows: false,
  hasProc: true,
  hasBsdTools: false,
  bindsOverlap: false,
  hasNativeTrustStore: false,
  bashStartupFile: '.bashrc',
  separator: '/',
  ignoresCase: false,
  decomposesNames: false,
  hasModes: true,
  watchesTrees: false,
  opener: 'xdg-open',
};

const BSD: System = { ...LINUX, hasProc: false, hasBsdTools: true, bindsOverlap: true };

const MACOS: System = {
  ...BSD,
  hasNativeTrustStore: true,
  bashStartupFile: '.bash_profile',
  ignoresCase: true,
  decomposesNames: true,
  opener: 'open',
  watchesTrees: true,
};

const WINDOWS: System = {
  ...LINUX,
  isWindows: true,
  hasProc: false,
  bindsOverlap: true,
  hasNativeTrustStore: true,
  separator: '\\',
  ignoresCase: true,
  hasModes: false,
  opener: 'explorer',
  watchesTrees: true,
};

const SYSTEMS: Partial<Record<NodeJS.Platform, System>> = { linux: LINUX, darwin: MACOS, win32: WINDOWS };

export function systemOf(platform: NodeJS.Platform): System {
  return SYSTEMS[platform] ?? BSD;
}

export const SYSTEM = systemOf(process.platform);
