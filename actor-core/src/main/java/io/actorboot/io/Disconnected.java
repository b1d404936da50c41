package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.spi.io.ProgramExit;
import java.util.OptionalInt;

/**
 * A connection has ended. Nothing more comes from it.
 *
 * @param connection the connection
 * @param status how it ended
 */
public record Disconnected(ActorRef connection, ExitStatus status) {

    /** Returns the exit code of an {@link ExternalProgram} that has ended by itself. Only 0 is a normal status. */
    public OptionalInt exitCode() {
        return status.cause() instanceof ProgramExit exit ? OptionalInt.of(exit.code()) : OptionalInt.empty();
    }
}
