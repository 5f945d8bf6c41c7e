const express = require('express');

const app = express();
app.get('/', (request, response) => {
  response.send('first answer');
});
app.listen(process.env.PORT || 4000);
