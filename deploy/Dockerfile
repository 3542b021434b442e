# From the root of the checkout: docker build --file deploy/Dockerfile --tag clusterema .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/ClusterEma.Cli --configuration Release --output published --disable-build-servers \
    --use-current-runtime -p:PublishReadyToRun=true

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# curl is for health checks. A new volume takes the owner and mode of the folder that it covers.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner 1654 --group 1654 --mode 700 /credentials /database-password
COPY --from=build /source/published /opt/ema
ENV PATH=/opt/ema:/usr/local/bin:/usr/bin:/bin
# The base image's user "app", by number, so that an orchestrator can tell that it is not root.
USER 1654
ENTRYPOINT ["ema"]
CMD ["--help"]
