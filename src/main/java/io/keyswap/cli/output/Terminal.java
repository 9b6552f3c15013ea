package io.keyswap.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.model.KeyswapException;
import java.io.BufferedReader;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The process's surroundings. Results go to standard output; progress, questions and errors to standard error. */
public final class Terminal {
    /** In the order of their file descriptors. */
    public enum Channel {
        INPUT,
        OUTPUT,
        ERROR
    }

    private static final String ERASE_LINE = "\r\033[K";
    private static final String LINE_UP = "\033[A";
    private static final String WRAP_OFF = "\033[?7l";
    private static final String WRAP_ON = "\033[?7h";

    private final Map<String, String> environment;
    private final BufferedReader in;
    private final OutputStream bytes;
    private final PrintWriter out;
    private final PrintWriter err;
    private final Set<Channel> interactive;
    private final Interruption interruption = new Interruption();
    private List<String> live = List.of();

    /** @param interactive the channels that lead to a person's terminal */
    public Terminal(
            Map<String, String> environment,
            InputStream in,
            OutputStream out,
            OutputStream err,
            Set<Channel> interactive) {
        this.environment = Map.copyOf(environment);
        this.in = new BufferedReader(new InputStreamReader(in, UTF_8));
        this.bytes = out;
        this.out = new PrintWriter(out, false, UTF_8);
        this.err = new PrintWriter(err, false, UTF_8);
        this.interactive = Set.copyOf(interactive);
    }

    public static Terminal system() {
        Set<Channel> interactive = EnumSet.allOf(Channel.class);
        interactive.removeIf(channel -> !leadsToTerminal(channel));
        return new Terminal(
                System.getenv(),
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                interactive);
    }

    public Map<String, String> environment() {
        return environment;
    }

    public Interruption interruption() {
        return interruption;
    }

    public boolean isInteractive(Channel channel) {
        return interactive.contains(channel);
    }

    boolean canRedraw() {
        return isInteractive(Channel.ERROR) && !"dumb".equals(environment.get("TERM"));
    }

    public PrintWriter out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    /** Standard output, for data that must arrive exactly. */
    public OutputStream bytes() {
        return bytes;
    }

    /** Writes a result, below which nothing more is redrawn. */
    public synchronized void print(String text) {
        show(List.of());
        out.flush();
        try {
            bytes.write((Text.printable(text) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            if (!isClosedPipe(e)) {
                throw KeyswapException.failed("Cannot write to standard output: " + e.getMessage() + ".", e);
            }
        }
    }

    /** A reader such as head has seen enough, which is no failure. */
    public static boolean isClosedPipe(@Nullable Throwable error) {
        return error instanceof IOException && "Broken pipe".equals(error.getMessage());
    }

    /** Writes a message, above the lines that are being redrawn. */
    public synchronized void tell(String text) {
        List<String> kept = live;
        show(List.of());
        err.print(Text.printable(text) + "\n");
        show(kept);
    }

    /** Replaces the lines at the bottom of the screen. They are cut at its edge, so that each stays one line. */
    synchronized void show(List<String> lines) {
        StringBuilder drawing = new StringBuilder();
        if (!live.isEmpty()) {
            drawing.append(ERASE_LINE).append((LINE_UP + ERASE_LINE).repeat(live.size() - 1));
        }
        if (!lines.isEmpty()) {
            drawing.append(WRAP_OFF)
                    .append(String.join("\n", lines.stream().map(Text::oneLine).toList()))
                    .append(WRAP_ON);
        }
        live = lines;
        err.print(drawing);
        err.flush();
    }

    /** The line that the user types; empty at the end of input or on Ctrl-C, which leave the cursor in mid-line. */
    public String ask(String question) {
        err.print(Text.printable(question));
        err.flush();
        CompletableFuture<String> answer = new CompletableFuture<>();
        interruption.onStop(() -> answer.complete(""));
        // Nothing interrupts a read of standard input, so it gets a thread that can be left behind.
        Thread reader = new Thread(() -> answer.complete(readLine()), "keyswap-question");
        reader.setDaemon(true);
        reader.start();
        String line = answer.join();
        if (line.isEmpty()) {
            tell("");
        }
        return line.strip();
    }

    public synchronized void flush() {
        show(List.of());
        out.flush();
    }

    private String readLine() {
        try {
            String line = in.readLine();
            return line == null ? "" : line + "\n";
        } catch (IOException e) {
            return "";
        }
    }

    private static boolean leadsToTerminal(Channel channel) {
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/" + channel.ordinal()))
                    .toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty") || target.equals("/dev/console");
        } catch (IOException notLinux) {
            return hasConsole();
        }
    }

    private static boolean hasConsole() {
        Console console = System.console();
        try {
            // From Java 22 on there can be a console without a terminal.
            return console != null
                    && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException olderJava) {
            return true;
        }
    }
}
