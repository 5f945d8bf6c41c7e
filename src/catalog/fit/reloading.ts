import { UserError } from '../../base/errors.js';
import { knownDevServer } from './node/dev-servers.js';
import { readManifest, type Scripts } from './node/manifest.js';
import { programsBehind, textOf } from './programs.js';
import type { ProjectFolder } from './project.js';

export interface ReloadingServer {
  name: string;
  /** The files that it reads only when it starts, as patterns for `dev.odo.when-changed`. */
  restartOn: string[];
  /** The port that it takes when it is given none. */
  port?: number;
}

const PYTHON_FILES = ['requirements*.txt', 'pyproject.toml', '.env'];
/** A Python module is started as `python -m NAME`, or by a script of that name. */
const python = (rest: string): RegExp => new RegExp(`^((python[\\d.]*|uv|poetry|pipenv) (\\S+ )*?)?${rest}`);

const OTHER_SERVERS: (ReloadingServer & { command: RegExp })[] = [
  { name: 'Django', command: python('\\S*manage\\.py runserver\\b(?!.* --noreload)'), restartOn: PYTHON_FILES },
  {
    name: 'Flask',
    command: python('flask (?=.*--(debug|reload)\\b)(?!.*--no-reload)(.* )?run\\b'),
    restartOn: PYTHON_FILES,
  },
  { name: 'FastAPI', command: python('fastapi dev\\b(?!.* --no-reload)'), restartOn: PYTHON_FILES },
  { name: 'Uvicorn', command: python('uvicorn .*--reload( |$)'), restartOn: PYTHON_FILES },
  { name: 'Gunicorn', command: python('gunicorn .*--reload( |$)'), restartOn: PYTHON_FILES },
  { name: 'Quarkus', command: /\bquarkus(:dev|Dev| dev)\b/, restartOn: ['pom.xml', 'build.gradle*'] },
  { name: 'Open Liberty', command: /\bliberty(:dev|Dev)\b/, restartOn: ['pom.xml', 'build.gradle*'] },
  { name: 'dotnet watch', command: /^dotnet watch\b/, restartOn: ['*.csproj'] },
  { name: 'Air', command: /^air( |$)/, restartOn: ['.air.toml'] },
];

/** Empty if the project has no `package.json` that can be read. */
export function scriptsOf(project: ProjectFolder): Scripts {
  try {
    return readManifest(project).scripts;
  } catch (error) {
    if (error instanceof UserError) return new Map();
    throw error;
  }
}

/** The known server that a command line starts and that applies edits itself. Scripts of `package.json` are followed. */
export function reloadingServer(commandLine: string, project: ProjectFolder): ReloadingServer | undefined {
  for (const program of programsBehind(commandLine, scriptsOf(project))) {
    const isFlaskDebug = program.env.some((assignment) => /^FLASK_DEBUG=(1|true)$/i.test(assignment));
    const text = textOf(program) + (isFlaskDebug ? ' --debug' : '');
    const server = knownDevServer(program) ?? OTHER_SERVERS.find(({ command }) => command.test(text));
    if (server) return { name: server.name, restartOn: server.restartOn, port: server.port };
  }
  return undefined;
}
