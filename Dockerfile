ARG BUILD_IMAGE=maven:3.9-eclipse-temurin-17
ARG RUN_IMAGE=eclipse-temurin:17-jre

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY pom.xml CHANGELOG.md ./
COPY .mvn .mvn
COPY src/main src/main
RUN mvn --batch-mode --no-transfer-progress -Dmaven.test.skip=true package \
  && java -Djarmode=tools -jar target/usher.jar extract --destination /opt/usher

FROM ${RUN_IMAGE}
COPY --from=build /opt/usher /opt/usher
# One start at build time records the loaded classes, so that every later start maps them from a file.
RUN cd /tmp && java -XX:ArchiveClassesAtExit=/opt/usher/usher.jsa -Xlog:cds=off -Dspring.context.exit=onRefresh -jar /opt/usher/usher.jar \
  && rm -rf usher-data
RUN mkdir /data && chown 10001:10001 /data
USER 10001:10001
WORKDIR /data
# Callers from outside the container are not on loopback: to change, track or watch anything, they need USHER_TOKEN,
# and so do the completions that they send over UDP.
ENV SERVER_ADDRESS=0.0.0.0 USHER_UDP_ADDRESS=0.0.0.0 USHER_DATA_DIR=/data
EXPOSE 8080 8080/udp
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=40", "-XX:SharedArchiveFile=/opt/usher/usher.jsa", "-jar", "/opt/usher/usher.jar"]
