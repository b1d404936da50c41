package io.actorboot.erlang;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorException;
import io.actorboot.ExitStatus;
import io.actorboot.erlang.internal.term.TermPrinter;

/**
 * An exit reason. It is the cause of the {@link ExitStatus} of an Erlang process that has failed. A process here that
 * ends with one as its cause gives Erlang exactly that reason.
 */
public final class ErlangExitException extends ActorException {

    private final transient Object reason;

    /** Makes one for a term. */
    public ErlangExitException(Object reason) {
        super(TermPrinter.print(requireNonNull(reason, "reason")));
        this.reason = reason;
    }

    /** Returns the term. */
    public Object reason() {
        return reason;
    }
}
