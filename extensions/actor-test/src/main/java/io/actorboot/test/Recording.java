package io.actorboot.test;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.Watchable;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The assertions on the effects that a simulated node has recorded. An effect is one thing that happened, such as a
 * send, a spawn or a crash.
 *
 * <p>Each assertion first runs the actors until they are idle, without advancing the time. Then the assertion checks
 * all effects since the last call of {@link #clearEffects()}. If the check fails, the assertion throws an
 * {@link AssertionError} that lists what has happened.
 *
 * <p>The assertions ignore what the test itself and its probes have done, but the error lists those effects too. Only
 * the assertions on dead letters also count the test's own messages.
 *
 * <p>{@link Match} describes the values that you can pass as {@code what} and as {@code who}. The message of a
 * contract's method is an {@link Invocation}.
 */
abstract sealed class Recording permits Simulation {
    Recording() {}

    /** Runs the actors until they are idle, and returns the log. */
    abstract EffectLog effectLog();

    /**
     * Returns the recorded effects, such as sends and spawns, in the order in which they happened. The list includes
     * the effects of the test itself. Only the last million effects are kept.
     */
    public List<Effect> effects() {
        return List.copyOf(effectLog().all());
    }

    /**
     * Clears the recorded effects, so that later assertions see only later effects. An earlier crash that the test has
     * not asserted still fails the test.
     */
    public void clearEffects() {
        effectLog().clear();
    }

    /**
     * Asserts that a matching message was sent. Messages from timers count, and so do messages that the target has
     * refused.
     *
     * @param what a value that the message must equal, the message's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public Found<Object> shouldHaveSent(Object what) {
        return assertSome(EffectKind.SEND, Match.what(what));
    }

    /** Asserts that a message of this type was sent. */
    public <T> Found<T> shouldHaveSent(Class<T> type) {
        return assertSome(EffectKind.SEND, Match.type(type));
    }

    /** Asserts that a matching message was sent. */
    public <T> Found<T> shouldHaveSent(Match<T> match) {
        return assertSome(EffectKind.SEND, match);
    }

    /**
     * Asserts that no matching message was sent.
     *
     * @param what a value that the message must equal, the message's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public void shouldNotHaveSent(Object what) {
        assertNone(EffectKind.SEND, Match.what(what));
    }

    /**
     * Asserts that a call with a matching request was made. Both blocking and asynchronous calls count.
     *
     * @param what a value that the request must equal, the request's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public Found<Object> shouldHaveCalled(Object what) {
        return assertSome(EffectKind.CALL, Match.what(what));
    }

    /** Asserts that a call with a request of this type was made. */
    public <T> Found<T> shouldHaveCalled(Class<T> type) {
        return assertSome(EffectKind.CALL, Match.type(type));
    }

    /** Asserts that a call with a matching request was made. */
    public <T> Found<T> shouldHaveCalled(Match<T> match) {
        return assertSome(EffectKind.CALL, match);
    }

    /**
     * Asserts that no call with a matching request was made.
     *
     * @param what a value that the request must equal, the request's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public void shouldNotHaveCalled(Object what) {
        assertNone(EffectKind.CALL, Match.what(what));
    }

    /**
     * Asserts that a call was answered with a matching reply. If a call was rejected, the exception counts as the
     * reply.
     *
     * @param what a value that the reply must equal, the reply's class, or a {@link Match}
     */
    public Found<Object> shouldHaveReplied(Object what) {
        return assertSome(EffectKind.REPLY, Match.what(what));
    }

    /**
     * Asserts that a call was answered with a reply of this type, or rejected with an exception of this type. To assert
     * that a call was answered with null, pass null.
     */
    public <T> Found<T> shouldHaveReplied(@Nullable Class<T> type) {
        return assertSome(EffectKind.REPLY, Match.what(type));
    }

    /**
     * Asserts that no call was answered with a matching reply. If a call was rejected, the exception counts as the
     * reply.
     *
     * @param what a value that the reply must equal, the reply's class, or a {@link Match}
     */
    public void shouldNotHaveReplied(@Nullable Object what) {
        assertNone(EffectKind.REPLY, Match.what(what));
    }

    /**
     * Asserts that an event with a matching payload was published. To check the topic too, use {@link Found#to}.
     *
     * @param what a value that the payload must equal, the payload's class, or a {@link Match}
     */
    public Found<Object> shouldHavePublished(Object what) {
        return assertSome(EffectKind.EVENT, Match.what(what));
    }

    /** Asserts that an event with a payload of this type was published. */
    public <T> Found<T> shouldHavePublished(Class<T> type) {
        return assertSome(EffectKind.EVENT, Match.type(type));
    }

    /** Asserts that a matching event was published. */
    public <T> Found<T> shouldHavePublished(Match<T> match) {
        return assertSome(EffectKind.EVENT, match);
    }

    /**
     * Asserts that no event with a matching payload was published.
     *
     * @param what a value that the payload must equal, the payload's class, or a {@link Match}
     */
    public void shouldNotHavePublished(Object what) {
        assertNone(EffectKind.EVENT, Match.what(what));
    }

    /**
     * Asserts that a process spawned a matching child. The value of the result is the child's ref.
     *
     * @param who the child's name, ref or actor class, or a {@link Match}
     */
    public Found<ActorRef> shouldHaveSpawned(Object who) {
        return assertSome(EffectKind.SPAWN, Match.target(who));
    }

    /**
     * Asserts that no process spawned a matching child.
     *
     * @param who the child's name, ref or actor class, or a {@link Match}
     */
    public void shouldNotHaveSpawned(Object who) {
        assertNone(EffectKind.SPAWN, Match.target(who));
    }

    /**
     * Asserts that an actor asked for a link to the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public Found<Watchable> shouldHaveLinked(Object who) {
        return assertSome(EffectKind.LINK, Match.target(who));
    }

    /**
     * Asserts that no actor asked for a link to the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public void shouldNotHaveLinked(Object who) {
        assertNone(EffectKind.LINK, Match.target(who));
    }

    /**
     * Asserts that an actor called {@code unlink} for the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public Found<Watchable> shouldHaveUnlinked(Object who) {
        return assertSome(EffectKind.UNLINK, Match.target(who));
    }

    /**
     * Asserts that no actor called {@code unlink} for the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public void shouldNotHaveUnlinked(Object who) {
        assertNone(EffectKind.UNLINK, Match.target(who));
    }

    /**
     * Asserts that an actor asked to monitor the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public Found<Watchable> shouldHaveMonitored(Object who) {
        return assertSome(EffectKind.MONITOR, Match.target(who));
    }

    /**
     * Asserts that no actor asked to monitor the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public void shouldNotHaveMonitored(Object who) {
        assertNone(EffectKind.MONITOR, Match.target(who));
    }

    /**
     * Asserts that an actor called {@code demonitor} for the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public Found<Watchable> shouldHaveDemonitored(Object who) {
        return assertSome(EffectKind.DEMONITOR, Match.target(who));
    }

    /**
     * Asserts that no actor called {@code demonitor} for the given process or topic.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, a {@code Topic} or a {@link Match}
     */
    public void shouldNotHaveDemonitored(Object who) {
        assertNone(EffectKind.DEMONITOR, Match.target(who));
    }

    /**
     * Asserts that {@link ActorNode#exit} or {@link ActorNode#kill} was called for the given process. The value of the
     * result is the status of the exit signal.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe} or a {@link Match}
     */
    public Found<ExitStatus> shouldHaveSentExit(Object who) {
        return assertSome(EffectKind.EXIT_SIGNAL, Match.target(who));
    }

    /**
     * Asserts that neither {@link ActorNode#exit} nor {@link ActorNode#kill} was called for the given process.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe} or a {@link Match}
     */
    public void shouldNotHaveSentExit(Object who) {
        assertNone(EffectKind.EXIT_SIGNAL, Match.target(who));
    }

    /**
     * Asserts that a line with the given level was logged, and that the line contains the text. Only the lines of
     * {@link ActorContext#log()} and of the node itself count.
     */
    public Found<LogEntry> shouldHaveLogged(LogLevel level, String text) {
        return assertSome(EffectKind.LOG, line(level, text));
    }

    /**
     * Asserts that no logged line has the given level and contains the text. An empty text matches every line of the
     * level. Only the lines of {@link ActorContext#log()} and of the node itself count.
     */
    public void shouldNotHaveLogged(LogLevel level, String text) {
        assertNone(EffectKind.LOG, line(level, text));
    }

    private static Match<?> line(LogLevel level, String text) {
        return Match.any()
                .and(
                        entry -> entry.value() instanceof LogEntry line
                                && line.level() == level
                                && line.text().contains(text),
                        " of level " + requireNonNull(level, "level") + " with " + ValueFormatter.format(text));
    }

    /**
     * Asserts that the cron job with the given name was changed. The value of the result says how: {@code added},
     * {@code removed}, {@code enabled} or {@code disabled}.
     */
    public Found<String> shouldHaveChangedCron(String job) {
        return assertSome(EffectKind.CRON, Match.target(job));
    }

    /** Asserts that the cron job with the given name was not added, removed, enabled or disabled. */
    public void shouldNotHaveChangedCron(String job) {
        assertNone(EffectKind.CRON, Match.target(job));
    }

    /**
     * Asserts that the given process has ended, for any reason. The value of the result is the exit status.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, an actor's class or a {@link Match}
     */
    public Found<ExitStatus> shouldHaveStopped(Object who) {
        return assertSome(EffectKind.STOP, Match.actor(who));
    }

    /**
     * Asserts that no matching process has ended.
     *
     * @param who a name, an {@link ActorRef}, a {@link TestProbe}, an actor's class or a {@link Match}
     */
    public void shouldNotHaveStopped(Object who) {
        assertNone(EffectKind.STOP, Match.actor(who));
    }

    /**
     * Asserts that an actor crashed because one of its callbacks threw an exception of this type. A crash normally
     * fails the test, but the crashes that this assertion finds do not.
     */
    public <T extends Throwable> Found<T> shouldHaveCrashed(Class<T> type) {
        return assertSome(EffectKind.CRASH, Match.type(type));
    }

    /** Asserts that no actor crashed because one of its callbacks threw an exception. */
    public void shouldNotHaveCrashed() {
        assertNone(EffectKind.CRASH, Match.any());
    }

    /**
     * Asserts that a matching message became a dead letter. Unlike in the other assertions, the messages that the test
     * itself has sent count too.
     *
     * @param what a value that the message must equal, the message's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public Found<Object> shouldHaveDeadLetter(Object what) {
        return assertSome(EffectKind.DEAD_LETTER, Match.what(what));
    }

    /**
     * Asserts that no matching message became a dead letter.
     *
     * @param what a value that the message must equal, the message's class, or a {@link Match}. For a method of a
     *     contract, give an {@link Invocation}
     */
    public void shouldNotHaveDeadLetter(Object what) {
        assertNone(EffectKind.DEAD_LETTER, Match.what(what));
    }

    @SuppressWarnings("unchecked") // the kind or the match says what the values are
    final <T> Found<T> assertSome(EffectKind kind, Match<?> match) {
        EffectLog effectLog = effectLog();
        return new Found<>(effectLog, kind, (Match<T>) match, effectLog.of(kind));
    }

    final void assertNone(EffectKind kind, Match<?> match) {
        match.checkFor(kind);
        EffectLog effectLog = effectLog();
        Optional<RecordedEffect> first =
                effectLog.of(kind).stream().filter(match::matches).findFirst();
        if (first.isPresent()) {
            throw effectLog.failure("Did not expect " + kind.noun + match.description() + ", but " + first.get() + ".");
        }
        effectLog.requireComplete();
    }
}
