package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ExitStatus;
import io.actorboot.erlang.Atom;
import io.actorboot.erlang.ErlangExitException;
import io.actorboot.erlang.Tuple;
import io.actorboot.remote.RemoteFailureException;
import io.actorboot.spi.transport.RemoteFailure;

/** Converts exit statuses and call failures to Erlang's exit reasons, and exit reasons to exit statuses. */
public final class ExitReasons {

    public static final Atom NO_PROCESS = new Atom("noproc");
    public static final Atom KILL = new Atom("kill");
    public static final Atom SHUTDOWN = new Atom("shutdown");

    private static final int MAX_TEXT_LENGTH = 2_000;

    private ExitReasons() {}

    public static ExitStatus statusOf(Object reason) {
        String name = reason instanceof Atom atom ? atom.name() : "";
        if (name.equals("normal") || name.equals("shutdown")) {
            return name.equals("normal") ? ExitStatus.NORMAL : ExitStatus.SHUTDOWN;
        }
        ExitStatus.Kind kind = switch (name) {
            case "killed" -> ExitStatus.Kind.KILLED;
            case "noconnection" -> ExitStatus.Kind.NO_CONNECTION;
            default ->
                reason instanceof Tuple pair && pair.size() == 2 && pair.get(0).equals(SHUTDOWN)
                        ? ExitStatus.Kind.SHUTDOWN
                        : ExitStatus.Kind.FAILED;
        };
        ErlangExitException cause = new ErlangExitException(reason);
        return ExitStatus.of(kind, String.valueOf(cause.getMessage()), cause);
    }

    /** Returns the exit reason for a status. The result can always be encoded. */
    public static Object of(ExitStatus status, TermCodec codec) {
        if (status.cause() instanceof ErlangExitException given) {
            try {
                return codec.encode(given.reason());
            } catch (BadTermException e) {
                return tagged("failed", status.reason() + ", which cannot be sent: " + e.problem());
            }
        }
        return switch (status.kind()) {
            case NORMAL, SHUTDOWN, KILLED -> new Atom(TermConversions.atomOf(status.kind()));
            case NO_CONNECTION -> new Atom("noconnection");
            default -> tagged(TermConversions.atomOf(status.kind()), status.reason());
        };
    }

    /** Returns the exit reason for a failed call. */
    public static Object of(RemoteFailure problem, TermCodec codec) {
        ExitStatus status = problem.status();
        Throwable cause = problem.cause();
        return switch (problem.reason()) {
            case NO_SUCH_ACTOR -> status == null ? NO_PROCESS : of(status, codec);
            case TIMEOUT -> new Atom("timeout");
            case REJECTED -> cause == null ? tagged("rejected", problem.text()) : rejection(cause);
            default ->
                cause instanceof ErlangExitException
                        ? of(ExitStatus.failure(cause), codec)
                        : tagged(TermConversions.atomOf(problem.reason()), problem.text());
        };
    }

    private static Tuple rejection(Throwable thrown) {
        RemoteFailureException remote = thrown instanceof RemoteFailureException other ? other : null;
        String name = (remote != null ? remote.className() : thrown.getClass().getName())
                .replaceFirst(".*[.$]", "")
                .replaceFirst("(?<=.)Exception$", "");
        String text = remote != null ? remote.text().orElse("") : requireNonNullElse(thrown.getMessage(), "");
        return tagged(RecordMapper.snakeCase(name.substring(0, Math.min(name.length(), 120))), text);
    }

    public static Tuple tagged(String kind, String text) {
        return Tuple.of(
                new Atom(kind),
                text.substring(0, Math.min(text.length(), MAX_TEXT_LENGTH)).getBytes(UTF_8));
    }
}
