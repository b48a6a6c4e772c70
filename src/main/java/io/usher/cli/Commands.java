package io.usher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Runs a command line. The exit code is 0, 2 for bad input, or 1 for any other failure. */
@Command(
        name = "${sys:program.name:-java -jar usher.jar}",
        synopsisSubcommandLabel = "[COMMAND]",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Commands.Version.class,
        sortOptions = false,
        usageHelpWidth = 100,
        description = "Tells a load balancer which server should take each job, and why.")
public final class Commands {
    private static final int BAD_INPUT = 2;
    private static final String SERVICE = """

            With no command, the service starts. Its main settings:
              --server.port=8080
              --usher.systems-dir=DIR  System files, reloaded on change (default: bundled examples)
              --usher.data-dir=DIR     Where systems sent with PUT are kept (default: usher-data)
              --usher.token=TOKEN      Needed by every /v1 route, if it is set""";

    private Commands() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "Usher " + requireNonNullElse(Commands.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }

    /** Whether the arguments are for a command and not for the service. */
    public static boolean wanted(String[] args) {
        return args.length > 0
                && (!args[0].startsWith("--") || List.of("--help", "--version").contains(args[0]));
    }

    /** @param service takes the service's settings, if the command is one that starts it */
    public static int run(
            String[] args, InputStream in, PrintStream out, PrintStream err, Consumer<List<String>> service) {
        Terminal terminal = new Terminal(in, out, err);
        CommandLine line = new CommandLine(new Commands())
                .addSubcommand(new CompareCommand(terminal))
                .addSubcommand(new FitCommand(terminal))
                .addSubcommand(new RelayCommand(service))
                .addSubcommand(new ConsoleCommand(terminal))
                .addSubcommand(new ProxyConfigCommand(terminal))
                .addSubcommand(new PapersCommand(terminal))
                .setOut(new PrintWriter(out, true, UTF_8))
                .setErr(new PrintWriter(err, true, UTF_8))
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((fault, given) -> misused(fault, err))
                .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, command, err));
        line.getCommandSpec().usageMessage().footer(SERVICE);
        try {
            return line.execute(args);
        } catch (OutOfMemoryError full) {
            err.println("Out of memory. Give Java more, as in: java -Xmx4g -jar usher.jar ...");
            return 1;
        }
    }

    private static int misused(CommandLine.ParameterException fault, PrintStream err) {
        err.println(MessageText.printable(requireNonNull(fault.getMessage())));
        CommandLine.UnmatchedArgumentException.printSuggestions(
                fault, fault.getCommandLine().getErr());
        err.println("See: " + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help");
        return BAD_INPUT;
    }

    /** A fault's field is named as the option that sets it. */
    private static int failed(Exception failure, CommandLine command, PrintStream err) throws Exception {
        if (!(failure instanceof InvalidInputException fault)) {
            throw failure;
        }
        String option = "--" + KebabCase.of(fault.field());
        boolean known = !fault.field().isEmpty() && command.getCommandSpec().findOption(option) != null;
        err.println(new InvalidInputException(known ? option : fault.field(), fault.reason(), fault.fix())
                .atLine(fault.line())
                .getMessage());
        return BAD_INPUT;
    }
}
