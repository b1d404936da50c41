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
 * A program to run as a connection, with {@link ActorContext#spawnMeta}, which throws if it cannot be launched. What
 * the connection is sent, a {@code String} or a {@code byte[]}, goes to standard input. Its target gets {@link
 * Connected}, the output, each {@link StderrReceived}, and last {@link Disconnected}. When the connection ends first,
 * the program and its descendants are asked to stop, and killed after a second.
 *
 * <p>Immutable, and can be spawned any number of times: each {@code with} method returns a changed copy, and throws
 * {@link IllegalArgumentException} for a value that cannot work.
 */
public final class ExternalProgram implements MetaProcess {

    private final ProgramCommand launch;
    private final StreamOptions stream;

    private ExternalProgram(ProgramCommand launch, StreamOptions stream) {
        this.launch = launch;
        this.stream = stream;
    }

    /** Returns a program with no environment, whose output comes as lines. No shell sees the words. */
    public static ExternalProgram of(String command, String... arguments) {
        List<String> words = List.copyOf(
                Stream.concat(Stream.of(command), Stream.of(arguments)).toList());
        return new ExternalProgram(
                new ProgramCommand(words, null, Map.of(), false, false), StreamOptions.of(Framing.lines()));
    }

    /** Sets its working directory. The default is the JVM's. */
    public ExternalProgram withDirectory(Path directory) {
        return new ExternalProgram(launch.withDirectory(directory), stream);
    }

    /** Sets a variable of its environment, over any that it inherits. */
    public ExternalProgram withEnv(String name, String value) {
        return new ExternalProgram(launch.withVariable(name, value), stream);
    }

    /** Sets whether it inherits the {@link ProcessEnv} of its owner, as text and over the system's. */
    public ExternalProgram withProcessEnv(boolean inherit) {
        return new ExternalProgram(launch.inheriting(inherit, launch.systemEnv()), stream);
    }

    /** Sets whether it inherits the JVM's environment, with any secrets in that. */
    public ExternalProgram withSystemEnv(boolean inherit) {
        return new ExternalProgram(launch.inheriting(launch.processEnv(), inherit), stream);
    }

    /** Sets the framing of its standard output and input. */
    public ExternalProgram withFraming(Framing framing) {
        return new ExternalProgram(launch, stream.withFraming(framing));
    }

    /** Sets who on this node gets its messages, in place of its owner. It also ends with that process. */
    public ExternalProgram withTarget(ActorRef target) {
        return new ExternalProgram(launch, stream.withTarget(target));
    }

    /** Sets its {@link ConnectionInfo#tag()}. */
    public ExternalProgram withTag(String tag) {
        return new ExternalProgram(launch, stream.withTag(tag));
    }

    /** Sets how many bytes may wait for it to read them, by default 16 MB. A write past that ends it. */
    public ExternalProgram withWriteBuffer(int bytes) {
        return new ExternalProgram(launch, stream.withWriteBuffer(bytes));
    }

    /** Has these bytes written, like any message, whenever nothing else has been for so long. */
    public ExternalProgram withKeepAliveBytes(byte[] bytes, Duration quiet) {
        return new ExternalProgram(launch, stream.withKeepAliveBytes(bytes, quiet));
    }

    @Override
    public void onStart(MetaContext ctx) throws Exception {
        MetaSpi.of(ctx).become(new RunningProgram(launch, stream));
    }
}
