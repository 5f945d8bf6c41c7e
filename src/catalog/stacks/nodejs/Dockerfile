FROM registry.access.redhat.com/ubi9/nodejs-22:latest
WORKDIR /opt/app-root/src
ENV NODE_ENV=production
COPY --chown=1001:0 . .
RUN if grep -qs 'ependencies"' package.json; then npm install --omit=dev --no-audit --no-fund; fi
USER 1001
CMD ["sh", "-c", "if command -v npm >/dev/null && [ -f package.json ]; then exec npm start; fi; exec node server.js"]
