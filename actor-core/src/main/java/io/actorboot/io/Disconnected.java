package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.spi.io.ProgramExit;
import java.util.OptionalInt;

/**
 * Tells a process that a connection has ended. This is the last message from the connection.
 *
 * @param connection the connection that has ended
 * @param status how the connection ended
 */
public record Disconnected(ActorRef connection, ExitStatus status) {

    /**
     * Returns the exit code if the connection was an {@link ExternalProgram} that has exited by itself, and otherwise
     * empty. The status of such a connection is normal only if the exit code is 0.
     */
    public OptionalInt exitCode() {
        return status.cause() instanceof ProgramExit exit ? OptionalInt.of(exit.code()) : OptionalInt.empty();
    }
}
