FROM registry.access.redhat.com/ubi9/go-toolset:latest AS build
WORKDIR /opt/app-root/src
COPY --chown=1001:0 . .
RUN CGO_ENABLED=0 go build -buildvcs=false -o /tmp/app .

# Add the CA certificates here if the program calls https services.
FROM scratch
COPY --from=build /tmp/app /app
USER 1001
CMD ["/app"]
