package io.actorboot.test.crossed;

import static io.actorboot.ExitStatus.Kind.FAILED;
import static io.actorboot.ExitStatus.Kind.KILLED;
import static io.actorboot.ExitStatus.Kind.NO_CONNECTION;
import static io.actorboot.ExitStatus.Kind.SHUTDOWN;
import static io.actorboot.ExitStatus.Kind.UNREGISTERED;
import static io.actorboot.test.crossed.Fate.CRASHED;
import static io.actorboot.test.crossed.Fate.EXPIRED;
import static io.actorboot.test.crossed.Fate.HANDLED;
import static io.actorboot.test.crossed.Fate.HANDLED_ELSEWHERE;
import static io.actorboot.test.crossed.Fate.HANDLED_UNCONFIRMED;
import static io.actorboot.test.crossed.Fate.LOST;
import static io.actorboot.test.crossed.Fate.MAILBOX_FULL;
import static io.actorboot.test.crossed.Fate.NODE_CLOSING;
import static io.actorboot.test.crossed.Fate.NOT_CONNECTED;
import static io.actorboot.test.crossed.Fate.NOT_SENT;
import static io.actorboot.test.crossed.Fate.NO_INSTANCE;
import static io.actorboot.test.crossed.Fate.NO_SUCH_ACTOR;
import static io.actorboot.test.crossed.Fate.PROCESS_ENDED;
import static io.actorboot.test.crossed.Fate.REFUSED_UNCONFIRMED;
import static io.actorboot.test.crossed.Fate.UNREACHABLE;

import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One combination of a target, a place and a condition, and what must become of each operation in it. Most cells have
 * one right outcome. A cell with a race lists each outcome that the race may have.
 */
record Cell(Target target, Place place, Condition condition) {

    private static final Object MISSING = NoSuchActorException.class;
    private static final Object UNCONNECTED = NoConnectionException.class;

    /** A closing node does not wait for the timers of its processes. */
    private static final Set<Fate> OF_TIMER_ON_CLOSING_NODE =
            Set.of(HANDLED, HANDLED_ELSEWHERE, NOT_SENT, PROCESS_ENDED, NO_SUCH_ACTOR);

    /** On one node, a closing sender is the same as a closing target. */
    boolean exists() {
        return condition != Condition.SENDER_CLOSING || place.isRemote();
    }

    /** Returns whether the target must handle none of the messages for as long as the condition lasts. */
    boolean holdsMessagesBack() {
        return switch (condition) {
            case FULL, CRASHING, RESTARTING, PAUSED, PAUSED_PAST_TIME_OUT, CLOSING, SENDER_CLOSING -> true;
            case MOVING -> target != Target.ROLE;
            case CUT_OFF, CUT_OFF_PAST_TIME_OUT -> place.isRemote();
            case LEASE_LOST -> target.isPlaced();
            default -> false;
        };
    }

    /** Returns what may become of the operation's message. */
    Set<Fate> fates(Operation operation) {
        boolean remote = place.isRemote();
        boolean isProcess = target == Target.PROCESS;
        boolean moves = target == Target.KEY || target == Target.ROLE;
        return switch (condition) {
            case HEALTHY, PAUSED -> Set.of(HANDLED);
            case FULL -> Set.of(MAILBOX_FULL);
            case CRASHING -> Set.of(isProcess ? PROCESS_ENDED : HANDLED);
            // The message of another operation may crash a plain process first.
            case CRASHING_ON_THE_MESSAGE -> isProcess ? Set.of(CRASHED, PROCESS_ENDED, NO_SUCH_ACTOR) : Set.of(CRASHED);
            case RESTARTING -> Set.of(isProcess ? NO_SUCH_ACTOR : HANDLED);
            case NAME_RESTARTING ->
                switch (target) {
                    case PROCESS -> Set.of(NO_SUCH_ACTOR);
                    case NAME, POOL, ROLE -> Set.of(HANDLED);
                    // The other node has taken over. A key returns to its home when the keyed actor has restarted.
                    case KEY -> remote ? Set.of(HANDLED_ELSEWHERE) : Set.of(HANDLED, HANDLED_ELSEWHERE);
                    case SINGLETON -> Set.of(HANDLED_ELSEWHERE);
                };
            case PAUSED_PAST_TIME_OUT -> Set.of(operation.isCall() ? EXPIRED : HANDLED);
            case MOVING -> Set.of(moves ? HANDLED_ELSEWHERE : HANDLED);
            case CLOSING ->
                switch (target) {
                    case PROCESS, NAME, POOL -> Set.of(remote ? NODE_CLOSING : HANDLED);
                    case KEY, SINGLETON -> Set.of(HANDLED_ELSEWHERE);
                    case ROLE -> Set.of(remote ? NO_INSTANCE : HANDLED);
                };
            case SENDER_CLOSING -> operation == Operation.TIMER ? OF_TIMER_ON_CLOSING_NODE : Set.of(HANDLED);
            case CUT_OFF, CUT_OFF_PAST_TIME_OUT -> remote ? fatesAcrossCut(operation) : Set.of(HANDLED);
            case LEASE_LOST -> target.isPlaced() ? Set.of(HANDLED, HANDLED_ELSEWHERE) : Set.of(HANDLED);
            case ABOUT_TO_CRASH -> isProcess ? Set.of(HANDLED, PROCESS_ENDED, NO_SUCH_ACTOR) : Set.of(HANDLED);
            case ABOUT_TO_MOVE -> moves ? Set.of(HANDLED, HANDLED_ELSEWHERE) : Set.of(HANDLED);
            case ABOUT_TO_CLOSE ->
                !remote && operation == Operation.TIMER ? OF_TIMER_ON_CLOSING_NODE : fatesInRaceWithClose();
            case ABOUT_TO_BE_CUT_OFF ->
                remote ? Set.of(HANDLED, HANDLED_UNCONFIRMED, LOST, NOT_CONNECTED, UNREACHABLE) : Set.of(HANDLED);
        };
    }

    /** A message for a key or a singleton waits on its sender's node until the cut is mended. */
    private Set<Fate> fatesAcrossCut(Operation operation) {
        if (!target.isPlaced()) {
            return Set.of(NOT_CONNECTED, UNREACHABLE);
        }
        return Set.of(condition == Condition.CUT_OFF ? HANDLED : operation.isCall() ? EXPIRED : HANDLED_UNCONFIRMED);
    }

    /** Only a sender that names the closing node can be refused by that node, or lose the connection. */
    private Set<Fate> fatesInRaceWithClose() {
        return switch (target) {
            case PROCESS, NAME, POOL ->
                place.isRemote()
                        ? Set.of(HANDLED, NODE_CLOSING, NOT_CONNECTED, UNREACHABLE, REFUSED_UNCONFIRMED, LOST)
                        : Set.of(HANDLED);
            case KEY, SINGLETON -> Set.of(HANDLED, HANDLED_ELSEWHERE);
            case ROLE -> place.isRemote() ? Set.of(HANDLED, NO_INSTANCE) : Set.of(HANDLED);
        };
    }

    /**
     * Returns what a watch may be told: the kind of its one notice, or the class of the exception that refuses it. A
     * process that outlives the condition is killed afterwards.
     */
    Set<Object> watchResults(Operation operation) {
        if (target == Target.ROLE) {
            return Set.of(MISSING);
        }
        boolean remote = place.isRemote();
        boolean isFuture = operation == Operation.WHEN_EXITED;
        // A watch on a reserved name is for the name's next process. A future on the name's own node needs one now.
        Object ofVacantName = isFuture && !remote ? MISSING : KILLED;
        // A node that has been told of a move knows of no process until the move is over.
        Set<Object> ofMovingProcess = remote ? Set.of(SHUTDOWN, MISSING) : Set.of(SHUTDOWN);
        // The watcher's own node closes before the target ends.
        Set<Object> ofClosingWatcher = isFuture ? Set.of(NO_CONNECTION, UNCONNECTED) : Set.of(Operation.NOTHING);
        return switch (condition) {
            case HEALTHY, FULL, PAUSED, PAUSED_PAST_TIME_OUT -> Set.of(KILLED);
            case CRASHING -> Set.of(target == Target.POOL ? KILLED : FAILED);
            case CRASHING_ON_THE_MESSAGE, ABOUT_TO_CRASH ->
                target == Target.POOL ? Set.of(KILLED) : Set.of(FAILED, KILLED, MISSING);
            case RESTARTING ->
                switch (target) {
                    case PROCESS -> Set.of(isFuture ? FAILED : MISSING);
                    case NAME -> Set.of(ofVacantName);
                    // A key has a process again only when the message of another operation has come.
                    case KEY -> Set.of(KILLED, MISSING);
                    default -> Set.of(KILLED);
                };
            case NAME_RESTARTING ->
                switch (target) {
                    case PROCESS -> Set.of(isFuture ? KILLED : MISSING);
                    case KEY -> remote ? Set.of(SHUTDOWN, MISSING) : Set.of(MISSING);
                    default -> Set.of(ofVacantName);
                };
            case MOVING -> target == Target.KEY ? ofMovingProcess : Set.of(KILLED);
            case CLOSING -> target.isPlaced() ? ofMovingProcess : Set.of(SHUTDOWN);
            case SENDER_CLOSING -> ofClosingWatcher;
            case CUT_OFF, CUT_OFF_PAST_TIME_OUT -> Set.of(remote ? UNCONNECTED : KILLED);
            case LEASE_LOST -> Set.of(target.isPlaced() ? MISSING : KILLED);
            case ABOUT_TO_CLOSE -> {
                if (remote) {
                    yield union(
                            Set.of(SHUTDOWN, UNREGISTERED, MISSING, UNCONNECTED, NO_CONNECTION),
                            target.isPlaced() ? Set.of(KILLED) : Set.of());
                }
                yield target.isPlaced() ? union(Set.of(SHUTDOWN, MISSING), ofClosingWatcher) : Set.of(SHUTDOWN);
            }
            case ABOUT_TO_MOVE -> target == Target.KEY ? Set.of(SHUTDOWN, KILLED, MISSING) : Set.of(KILLED);
            case ABOUT_TO_BE_CUT_OFF -> remote ? Set.of(NO_CONNECTION, UNCONNECTED) : Set.of(KILLED);
        };
    }

    private static Set<Object> union(Set<Object> some, Set<Object> others) {
        return Stream.concat(some.stream(), others.stream()).collect(Collectors.toSet());
    }

    @Override
    public String toString() {
        return target + ", " + place + ", " + condition;
    }
}
