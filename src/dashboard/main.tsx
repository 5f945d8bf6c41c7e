import { render } from 'preact';

render(<h1>odo</h1>, document.body);
