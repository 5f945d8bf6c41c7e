export { showAllLogs, showLog } from '../../loop/logs.js';
