import express from 'express';

const app = express();
app.get('/', (request, response) => {
  response.send('first answer');
});
app.listen(Number(process.env.PORT ?? 4100));
