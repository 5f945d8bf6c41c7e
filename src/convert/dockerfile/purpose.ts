/** Tells what a command of a RUN step is for, and which files list dependencies. */
import { posix } from 'node:path';
import { programsIn, textOf } from '../../catalog/fit/programs.js';

/**
 * - `build`: it makes something from the sources, so it runs again after an edit. Any unknown program counts as this.
 * - `install`: it installs the project's dependencies. `prune` removes those that only a build needs.
 * - `packages`: it installs the system's packages.
 * - `fix`: it changes a file in place, which a sync undoes.
 * - `state`: it changes the shell, for the commands after it.
 * - `other`: what it does stays done, or serving does not need it.
 */
export type Purpose = 'build' | 'prune' | 'install' | 'packages' | 'fix' | 'state' | 'other';

const oneOf = (names: string): RegExp => new RegExp(`^(${names.trim().split(/\s+/).join('|')})( |$)`);
const NODE = '(npm|pnpm|yarn|bun)( -\\S+( [^-\\s]\\S*)??)*';
const PIP = '((uv|python[\\d.]* -m) )?pip[\\d.]*';

/** The first that matches a program with its arguments decides. */
const RULES: [Purpose, RegExp][] = [
  [
    'prune',
    new RegExp(`^${NODE} (prune|(ci|i|install|workspaces focus|-)(.* )?-*(prod\\w*|omit[= ]dev|only=prod\\w*)( |$))`),
  ],
  // This installs the project itself, as a copy.
  ['build', new RegExp(`^${PIP} install (?!(.* )?(-e|--editable) )(.* )?\\.(/|\\[.*\\])?( |$)`)],
  ['build', /^(poetry|pipenv|pdm) (run|build) /],
  ['state', /^mkdir -p /],
  ['other', new RegExp(`^${NODE} (run )?(test|lint|audit|format|typecheck|type-check|check)\\b`)],
  ['other', new RegExp(`^${NODE} (cache|config|set|store|link|-v$|--version$)`)],
  ['install', new RegExp(`^${NODE} (ci|i|install|clean-install|add|global|fetch|rebuild|workspaces focus)( |$)`)],
  ['install', /^yarn( -\S+( \d+)?)*$/],
  ['install', new RegExp(`^(${PIP}|pipx|pipenv|poetry|pdm|conda|mamba|micromamba|virtualenv|corepack|gem|rustup) `)],
  ['install', /^(uv (sync|venv|lock|export|tool|python)|python[\d.]* -m (venv|ensurepip))( |$)/],
  [
    'install',
    /^bundle($| (install|config|lock|clean|check|-))|^composer(\.phar)? (install|update|require|config|clear)/,
  ],
  ['install', /^go (mod|get|env|version|install \S+@)|^cargo (fetch|chef|install (?!.*--path))|^dotnet (restore|tool)/],
  ['install', /^mix (local\.|deps\.)|^(dart|flutter) pub |^swift package resolve/],
  ['install', /^mvnw? (?!.*\b(package|install|compile|verify)\b).*dependency:|^gradlew? (.* )?dependencies\b/],
  ['other', /^(go (test|vet)|cargo (test|clippy|fmt)|dotnet test|make (test|lint)|mvnw? (-\S+ )*test$)/],
  ['other', /^python[\d.]* -m (pytest|compileall|unittest)|^bundle exec bootsnap /],
  ['packages', oneOf('apt apt-get apk yum dnf microdnf zypper pacman dpkg rpm pecl docker-php-\\S+ install-php-\\S+')],
  // A script such as `install-packages.sh`.
  ['install', /^(?!install )\S*install/],
  ['fix', /^(chmod|dos2unix|sed (.* )?-\w*i\S*) /],
  ['state', oneOf('cd pushd popd export unset set source \\. umask')],
  [
    'other',
    oneOf(`useradd adduser groupadd addgroup usermod groupmod passwd chpasswd chown chgrp setcap fix-permissions mkdir
      rm rmdir ln touch ls cat echo printf pwd tree du df find which whoami id uname true false : exit sleep
      curl wget git gpg ssh-keyscan openssl sha256sum update-\\S+ locale-gen dpkg-\\S+ a2\\w+ tee grep xargs awk sed head tail
      pytest flake8 eslint golangci-lint upx strip xx-verify ldd file
      \\[\\[? test if elif fi for while until do done case esac \\{ \\} \\S+\\)`),
  ],
];
const PRECEDENCE: Purpose[] = ['packages', 'build', 'prune', 'install', 'fix', 'state', 'other'];

export function purposeOf(statement: string): Purpose {
  const plain = statement.replace(/\$\((?:[^()]|\([^()]*\))*\)/g, '_').replace(/(?<=^|[\s;&|])(\(|do\s|sudo\s)/g, '');
  const found = programsIn(plain).map(
    (program) => RULES.find(([, rule]) => rule.test(textOf(program)))?.[0] ?? 'build',
  );
  // With no program, it sets a variable.
  return PRECEDENCE.find((purpose) => found.includes(purpose)) ?? 'state';
}

const DEPENDENCY_LIST = new RegExp(
  `^(${[
    'package(-lock)?\\.json|npm-shrinkwrap\\.json|yarn\\.lock|pnpm-(lock|workspace)\\.yaml|bun\\.lockb?|\\.npmrc|\\.yarnrc(\\.yml)?',
    '.*(requirements|constraints).*\\.txt|pyproject\\.toml|(poetry|uv|pdm)\\.lock|Pipfile(\\.lock)?|setup\\.(py|cfg)|environment\\.ya?ml',
    'go\\.(mod|sum|work)|Cargo\\.(toml|lock)|pom\\.xml|(build|settings)\\.gradle(\\.kts)?|libs\\.versions\\.toml',
    'Gemfile(\\.lock)?|composer\\.(json|lock)|mix\\.(exs|lock)|.*\\.[cf]sproj|Directory\\.Packages\\.props|pubspec\\.(yaml|lock)',
  ].join('|')})$`,
);
/** Folders that hold packages, or the tools that fetch them. */
const DEPENDENCY_FOLDER =
  /(^|\/)(node_modules|\.?venv|\.local|(site|dist)-packages|wheels?|vendor|\.yarn|\.mvn|gradle|\.git)(\/|$)/;
const CODE =
  /\.([cm]?[jt]sx?|vue|svelte|py|go|java|kt|scala|clj|rs|[cf]s|rb|php|exs?|c|cc|cpp|swift|dart|html?|[jw]ar)$/;

export const isInDependencies = (path: string): boolean => DEPENDENCY_FOLDER.test(path);

export function isDependencyList(path: string): boolean {
  const isList = DEPENDENCY_LIST.test(posix.basename(path)) || /(^|\/)requirements\/[^/]+\.txt$/.test(path);
  return isList && !isInDependencies(path);
}

export const isCode = (path: string): boolean => CODE.test(path) && !isDependencyList(path) && !isInDependencies(path);
