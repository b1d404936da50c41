package io.actorboot.spi.io;

import io.actorboot.ActorException;
import io.actorboot.RemoteMessage;

/** The cause in the exit status of an external program. It is never thrown. */
@RemoteMessage("actorboot.ProgramExit")
public final class ProgramExit extends ActorException {

    private final int code;

    /** Makes the cause for an exit code. */
    public ProgramExit(int code) {
        super("exit code " + code);
        this.code = code;
        setStackTrace(new StackTraceElement[0]);
    }

    /** Returns the exit code. */
    public int code() {
        return code;
    }
}
