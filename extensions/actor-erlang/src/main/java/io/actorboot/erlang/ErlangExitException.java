package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.erlang.internal.term.TermPrinter;

/**
 * An exception that holds an Erlang exit reason. When an Erlang process fails, this exception is the cause of the
 * process's {@link ExitStatus}.
 *
 * <p>You can also throw this exception in an actor. If a Java process ends with this exception as its cause, Erlang
 * processes see exactly the exception's reason as the exit reason.
 */
public final class ErlangExitException extends ActorException {

    private final transient Object reason;

    /** Creates an exception whose exit reason is the given Erlang term. */
    public ErlangExitException(Object reason) {
        super(TermPrinter.print(requireNonNull(reason, "reason")));
        this.reason = reason;
    }

    /** Returns the exit reason, which is an Erlang term. */
    public Object reason() {
        return reason;
    }
}
