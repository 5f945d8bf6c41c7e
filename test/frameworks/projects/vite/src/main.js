document.querySelector('#answer').textContent = 'first answer';

import.meta.hot?.accept();
