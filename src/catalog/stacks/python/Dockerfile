FROM registry.access.redhat.com/ubi9/python-312:latest
WORKDIR /opt/app-root/src
ENV PYTHONPATH=.packages PYTHONUNBUFFERED=1
COPY --chown=1001:0 . .
RUN if grep -qs '^[^#]' requirements.txt; then python3 -m pip install --no-cache-dir --target .packages -r requirements.txt; fi
USER 1001
CMD ["sh", "-c", "if [ -f manage.py ]; then exec python3 manage.py runserver --noreload 0.0.0.0:${PORT:-8080}; elif [ -f main.py ]; then exec python3 main.py; fi; exec python3 app.py"]
