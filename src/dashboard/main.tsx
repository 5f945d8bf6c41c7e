import { render } from 'preact';
import { Session } from './session/session.js';
import { takeToken } from './session/token.js';
import { App } from './views/app.js';
import { EmptyPage } from './views/notice.js';

const token = takeToken();
const session = token ? new Session(token) : undefined;
void session?.follow();
render(session ? <App session={session} /> : <EmptyPage state="locked" />, document.body);
