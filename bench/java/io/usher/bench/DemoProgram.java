package io.usher.bench;

import io.usher.replay.BackendShape;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** A real application server. Each runs an application that sleeps for as long as a request says. */
enum DemoProgram {
    GUNICORN("gunicorn", "-b ADDRESS -w SLOTS app:app"),
    GUNICORN_THREADS("gunicorn", "-b ADDRESS -w 2 --threads 2 app:app"),
    PUMA("puma", "-b tcp://ADDRESS -t SLOTS:SLOTS -e production config.ru"),
    UWSGI_CHEAPER(
            "uwsgi_python3",
            "--http-socket ADDRESS --wsgi-file app.py --callable app --master --disable-logging --listen 1024"
                    + " --workers SLOTS --cheaper 2 --cheaper-step 2 --cheaper-algo backlog --cheaper-overload 3");

    final String tool;
    private final String arguments;

    DemoProgram(String tool, String arguments) {
        this.tool = tool;
        this.arguments = arguments;
    }

    ChildProcess start(Path folder, BackendShape shape) throws IOException {
        Path bench = Path.of(System.getProperty("bench.dir", "bench")).toAbsolutePath();
        for (String app : List.of("../examples/demo/app.py", "apps/config.ru")) {
            Path file = bench.resolve(app);
            Files.copy(file, folder.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
        int port = ExternalTools.freePort();
        String[] command = ("TOOL " + arguments)
                .replace("ADDRESS", "127.0.0.1:" + port)
                .replace("SLOTS", String.valueOf(shape.slots()))
                .split(" ");
        command[0] = ExternalTools.require(tool).toString();
        return ChildProcess.of(folder, port, command);
    }
}
