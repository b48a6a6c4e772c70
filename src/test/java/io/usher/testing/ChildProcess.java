package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;

/** A server that a test or a benchmark has started, on a loopback port. */
public final class ChildProcess implements AutoCloseable {
    private final Process process;
    private final Path log;
    private final int port;

    private ChildProcess(Path folder, int port, List<String> command) throws IOException {
        this.port = port;
        log = Files.createTempFile(Files.createDirectories(folder), "output", ".log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(Map.of("XDG_CONFIG_HOME", folder.toString(), "XDG_DATA_HOME", folder.toString()));
        process = builder.start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        RunningService.await(this::accepting, open -> open || !process.isAlive());
        assertThat(process.isAlive()).as(this::output).isTrue();
    }

    public static ChildProcess of(Path folder, int port, String... command) throws IOException {
        return new ChildProcess(folder, port, List.of(command));
    }

    /** A main class on this JVM's class path, in a heap of 128 MB. Usher logs there as it does for users. */
    public static ChildProcess java(Path folder, Class<?> main, String... flags) throws IOException {
        return java(folder, List.of(), main, flags);
    }

    /** The same, with further options for its JVM. */
    public static ChildProcess java(Path folder, List<String> options, Class<?> main, String... flags)
            throws IOException {
        return java(folder, ExternalTools.freePort(), List.of(), options, main, flags);
    }

    /** @param launcher a command that runs its arguments, such as one that sets a limit first */
    public static ChildProcess java(
            Path folder, int port, List<String> launcher, List<String> options, Class<?> main, String... flags)
            throws IOException {
        String classes = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-Dlogging.level.io.usher=info",
                "-Dlogging.level.org.springframework.boot.availability=debug",
                "-cp",
                classes,
                main.getName()));
        command.addAll(1, options);
        if (System.getProperty("bench.dir") == null) {
            // A test's process is too short-lived to repay the optimising compiler.
            command.add(1, "-XX:TieredStopAtLevel=1");
        }
        command.addAll(List.of(flags));
        command.add("--server.port=" + port);
        command.addAll(0, launcher);
        ChildProcess child = new ChildProcess(folder, port, command);
        // A relay that waits for its system keeps the service as a whole from being ready.
        RunningService.await(child::output, output -> output.contains("ACCEPTING_TRAFFIC"));
        return child;
    }

    /** A proxy, from the config that Usher prints for it. */
    public static ChildProcess proxy(
            Path parent,
            ProxyConfigTemplate.Target target,
            String name,
            SystemDefinition system,
            int usherPort,
            String token)
            throws IOException {
        return proxy(parent, target, name, system, usherPort, token, UnaryOperator.identity());
    }

    /** The same, with the config and the script edited first. */
    public static ChildProcess proxy(
            Path parent,
            ProxyConfigTemplate.Target target,
            String name,
            SystemDefinition system,
            int usherPort,
            String token,
            UnaryOperator<String> edit)
            throws IOException {
        int port = ExternalTools.freePort();
        return proxy(
                parent,
                target,
                port,
                new TestConfig(name, system).usherPort(usherPort).token(token).on(port),
                edit);
    }

    /** A proxy that its config has listen on this port. */
    public static ChildProcess proxy(
            Path parent,
            ProxyConfigTemplate.Target target,
            int port,
            ProxyConfigTemplate config,
            UnaryOperator<String> edit)
            throws IOException {
        Path folder = Files.createDirectories(parent.resolve(config.name()));
        Files.writeString(folder.resolve(target.file), edit.apply(config.write(target)));
        Files.writeString(
                folder.resolve("usher.lua"), edit.apply(config.write(ProxyConfigTemplate.Target.HAPROXY_LUA)));
        return proxyIn(folder, target, port);
    }

    /** A proxy, from the config that is in this folder. */
    public static ChildProcess proxyIn(Path folder, ProxyConfigTemplate.Target target, int port) throws IOException {
        String program = ExternalTools.require(target.toString()).toString();
        return switch (target) {
            case NGINX -> of(folder, port, program, "-p", folder.toString(), "-c", target.file);
            case HAPROXY -> of(folder, port, program, "-f", target.file);
            default -> of(folder, port, program, "run", "--config", target.file);
        };
    }

    /** Lets the workers of a server that root starts, which run as another user, enter a temporary directory. */
    public static Path openToAll(Path folder) throws IOException {
        return Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    }

    /** nginx with these directives in its http block, where PORT stands for its port. */
    public static ChildProcess nginx(Path folder, String http) throws IOException {
        return nginx(folder, "", http);
    }

    /** The same, with further directives outside the http block. */
    public static ChildProcess nginx(Path folder, String main, String http) throws IOException {
        return nginx(ExternalTools.require("nginx"), folder, main, http);
    }

    public static ChildProcess nginx(Path program, Path folder, String main, String http) throws IOException {
        int port = ExternalTools.freePort();
        String buffers = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path temp;")
                .collect(Collectors.joining());
        Files.writeString(
                Files.createDirectories(folder).resolve("nginx.conf"),
                main
                        + "daemon off; pid nginx.pid; error_log stderr; events { worker_connections 4096; } http { access_log off; "
                        + buffers + http.replace("PORT", "127.0.0.1:" + port) + "}");
        return of(folder, port, program.toString(), "-p", folder.toString(), "-c", "nginx.conf");
    }

    public boolean accepting() {
        return ExternalTools.accepts(port);
    }

    public String output() {
        return Assertions.contentOf(log.toFile());
    }

    public int port() {
        return port;
    }

    public ApiClient client() {
        return new ApiClient("http://127.0.0.1:" + port);
    }

    /** Sends a signal, such as STOP, CONT, TERM or KILL. */
    public void signal(String name) throws IOException {
        new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                .start()
                .onExit()
                .join();
    }

    public int exitCode() {
        return process.onExit().join().exitValue();
    }

    @Override
    public void close() {
        List<ProcessHandle> workers = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        workers.forEach(ProcessHandle::destroyForcibly);
    }

    public long pid() {
        return process.pid();
    }
}
