package io.actorboot.io;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.ProcessEnv;
import io.actorboot.internal.io.ProgramCommand;
import io.actorboot.internal.io.RunningProgram;
import io.actorboot.spi.MetaSpi;
import io.actorboot.spi.io.StreamOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs an operating-system program as a connection, so that a process can exchange messages with the program. Start the
 * program with {@link ActorContext#spawnMeta}, which throws if the program cannot be launched.
 *
 * <p>Each {@code String} or {@code byte[]} that you send to the connection is written to the program's standard input.
 * The connection's target gets {@link Connected} first and {@link Disconnected} last. In between, the program's
 * standard output arrives as {@link TextReceived} or {@link BytesReceived}, and its standard error as
 * {@link StderrReceived}. By default, the target is the process that has spawned the program.
 *
 * <p>If the connection ends before the program does, the program and its descendants are asked to stop. They are killed
 * if they still run a second later.
 *
 * <p>This class is immutable: each {@code with} method returns a changed copy. If a value is invalid, the method throws
 * {@link IllegalArgumentException}. You can spawn the same instance any number of times.
 */
public final class ExternalProgram implements MetaProcess {

    private final ProgramCommand launch;
    private final StreamOptions stream;

    private ExternalProgram(ProgramCommand launch, StreamOptions stream) {
        this.launch = launch;
        this.stream = stream;
    }

    /**
     * Returns a program with the given command and arguments, which are not passed through a shell. The program has no
     * environment variables, and its output arrives as lines of text.
     */
    public static ExternalProgram of(String command, String... arguments) {
        List<String> words = List.copyOf(
                Stream.concat(Stream.of(command), Stream.of(arguments)).toList());
        return new ExternalProgram(
                new ProgramCommand(words, null, Map.of(), false, false), StreamOptions.of(Framing.lines()));
    }

    /** Sets the program's working directory. The default is the JVM's working directory. */
    public ExternalProgram withDirectory(Path directory) {
        return new ExternalProgram(launch.withDirectory(directory), stream);
    }

    /** Sets an environment variable of the program. The value overrides an inherited variable with the same name. */
    public ExternalProgram withEnv(String name, String value) {
        return new ExternalProgram(launch.withVariable(name, value), stream);
    }

    /**
     * Sets whether the program inherits the {@link ProcessEnv} of the process that spawns it. The values are converted
     * to text, and override the variables that are {@linkplain #withSystemEnv inherited from the JVM}. The default is
     * false.
     */
    public ExternalProgram withProcessEnv(boolean inherit) {
        return new ExternalProgram(launch.inheriting(inherit, launch.systemEnv()), stream);
    }

    /**
     * Sets whether the program inherits the JVM's environment variables, including any secrets in them. The default is
     * false.
     */
    public ExternalProgram withSystemEnv(boolean inherit) {
        return new ExternalProgram(launch.inheriting(launch.processEnv(), inherit), stream);
    }

    /**
     * Sets how the program's standard output is split into messages, and how messages are written to its standard
     * input. The default is {@link Framing#lines()}.
     */
    public ExternalProgram withFraming(Framing framing) {
        return new ExternalProgram(launch, stream.withFraming(framing));
    }

    /**
     * Sets the process that gets the program's messages, in place of the process that spawns the program. The target
     * must be on this node. The connection also ends when the target ends.
     */
    public ExternalProgram withTarget(ActorRef target) {
        return new ExternalProgram(launch, stream.withTarget(target));
    }

    /** Sets the tag that {@link ConnectionInfo#tag()} returns for the program's connection. */
    public ExternalProgram withTag(String tag) {
        return new ExternalProgram(launch, stream.withTag(tag));
    }

    /**
     * Sets how many bytes may wait for the program to read them. When this limit has been reached, the next write ends
     * the connection and the program. The default is 16 MB.
     */
    public ExternalProgram withWriteBuffer(int bytes) {
        return new ExternalProgram(launch, stream.withWriteBuffer(bytes));
    }

    /**
     * Sets bytes that are written to the program whenever nothing else has been written for the given time. The
     * {@linkplain #withFraming framing} applies to these bytes, as to any other write.
     */
    public ExternalProgram withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return new ExternalProgram(launch, stream.withKeepAliveBytes(bytes, quiet));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new RunningProgram(launch, stream));
    }
}
