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
 * The record of a simulated node, and the assertions on it.
 *
 * <p>Each assertion first runs the actors until they are idle, without moving the time, and then checks everything
 * since the record was last cleared. If it fails, it throws an {@link AssertionError} that lists what did happen. What
 * the test and its probes do is listed too, but no assertion counts it. {@link Match} says what a {@code what} and a
 * {@code who} may be. A contract's method is an {@link Invocation}.
 */
abstract sealed class Recording permits Simulation {
    Recording() {}

    /** Runs the actors until they are idle, and returns the log. */
    abstract EffectLog effectLog();

    /** Returns the effects in order: the last million, the test's own among them. */
    public List<Effect> effects() {
        return List.copyOf(effectLog().all());
    }

    /** Forgets the effects so far. A crash that was not asserted still fails the test. */
    public void clearEffects() {
        effectLog().clear();
    }

    /** Asserts that a message was sent, by a timer too. One that was refused counts. */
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

    /** Asserts that no such message was sent. */
    public void shouldNotHaveSent(Object what) {
        assertNone(EffectKind.SEND, Match.what(what));
    }

    /** Asserts that a request was made, with or without blocking. */
    public Found<Object> shouldHaveCalled(Object what) {
        return assertSome(EffectKind.CALL, Match.what(what));
    }

    /** Asserts that a request of this type was made. */
    public <T> Found<T> shouldHaveCalled(Class<T> type) {
        return assertSome(EffectKind.CALL, Match.type(type));
    }

    /** Asserts that a matching request was made. */
    public <T> Found<T> shouldHaveCalled(Match<T> match) {
        return assertSome(EffectKind.CALL, match);
    }

    /** Asserts that no such request was made. */
    public void shouldNotHaveCalled(Object what) {
        assertNone(EffectKind.CALL, Match.what(what));
    }

    /** Asserts that a call was answered with a value, or rejected with an exception. */
    public Found<Object> shouldHaveReplied(Object what) {
        return assertSome(EffectKind.REPLY, Match.what(what));
    }

    /** Asserts that a call was answered with a value or an exception of this type, or with null. */
    public <T> Found<T> shouldHaveReplied(@Nullable Class<T> type) {
        return assertSome(EffectKind.REPLY, Match.what(type));
    }

    /** Asserts that no call was answered so. */
    public void shouldNotHaveReplied(@Nullable Object what) {
        assertNone(EffectKind.REPLY, Match.what(what));
    }

    /** Asserts that an event with this payload was published. Its target is the topic. */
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

    /** Asserts that no such event was published. */
    public void shouldNotHavePublished(Object what) {
        assertNone(EffectKind.EVENT, Match.what(what));
    }

    /** Asserts that a process spawned this child, and captures the child's ref. */
    public Found<ActorRef> shouldHaveSpawned(Object who) {
        return assertSome(EffectKind.SPAWN, Match.target(who));
    }

    /** Asserts that no process spawned such a child. */
    public void shouldNotHaveSpawned(Object who) {
        assertNone(EffectKind.SPAWN, Match.target(who));
    }

    /** Asserts that a link to this process or topic was asked for. */
    public Found<Watchable> shouldHaveLinked(Object who) {
        return assertSome(EffectKind.LINK, Match.target(who));
    }

    /** Asserts that no such link was asked for. */
    public void shouldNotHaveLinked(Object who) {
        assertNone(EffectKind.LINK, Match.target(who));
    }

    /** Asserts that {@code unlink} was called for this process or topic. */
    public Found<Watchable> shouldHaveUnlinked(Object who) {
        return assertSome(EffectKind.UNLINK, Match.target(who));
    }

    /** Asserts that {@code unlink} was not called for it. */
    public void shouldNotHaveUnlinked(Object who) {
        assertNone(EffectKind.UNLINK, Match.target(who));
    }

    /** Asserts that a monitor of this process or topic was asked for. */
    public Found<Watchable> shouldHaveMonitored(Object who) {
        return assertSome(EffectKind.MONITOR, Match.target(who));
    }

    /** Asserts that no such monitor was asked for. */
    public void shouldNotHaveMonitored(Object who) {
        assertNone(EffectKind.MONITOR, Match.target(who));
    }

    /** Asserts that {@code demonitor} was called for this process or topic. */
    public Found<Watchable> shouldHaveDemonitored(Object who) {
        return assertSome(EffectKind.DEMONITOR, Match.target(who));
    }

    /** Asserts that {@code demonitor} was not called for it. */
    public void shouldNotHaveDemonitored(Object who) {
        assertNone(EffectKind.DEMONITOR, Match.target(who));
    }

    /** Asserts that {@link ActorNode#exit} or {@link ActorNode#kill} was called for this process. */
    public Found<ExitStatus> shouldHaveSentExit(Object who) {
        return assertSome(EffectKind.EXIT_SIGNAL, Match.target(who));
    }

    /** Asserts that neither was called for it. */
    public void shouldNotHaveSentExit(Object who) {
        assertNone(EffectKind.EXIT_SIGNAL, Match.target(who));
    }

    /** Asserts that {@link ActorContext#log()} or the node wrote a line of this level that contains the text. */
    public Found<LogEntry> shouldHaveLogged(LogLevel level, String text) {
        return assertSome(EffectKind.LOG, line(level, text));
    }

    /** Asserts that no such line was written. An empty text stands for every line of the level. */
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
     * Asserts that a job was {@code added}, {@code removed}, {@code enabled} or {@code disabled}: the captured word.
     */
    public Found<String> shouldHaveChangedCron(String job) {
        return assertSome(EffectKind.CRON, Match.target(job));
    }

    /** Asserts that the job was not changed. */
    public void shouldNotHaveChangedCron(String job) {
        assertNone(EffectKind.CRON, Match.target(job));
    }

    /** Asserts that this process has ended, in whatever way, and captures its status. */
    public Found<ExitStatus> shouldHaveStopped(Object who) {
        return assertSome(EffectKind.STOP, Match.actor(who));
    }

    /** Asserts that no such process has ended. */
    public void shouldNotHaveStopped(Object who) {
        assertNone(EffectKind.STOP, Match.actor(who));
    }

    /** Asserts that a callback threw an exception of this type. The crashes that are found no longer fail the test. */
    public <T extends Throwable> Found<T> shouldHaveCrashed(Class<T> type) {
        return assertSome(EffectKind.CRASH, Match.type(type));
    }

    /** Asserts that no callback threw. */
    public void shouldNotHaveCrashed() {
        assertNone(EffectKind.CRASH, Match.any());
    }

    /** Asserts that a message became a dead letter, whoever sent it. */
    public Found<Object> shouldHaveDeadLetter(Object what) {
        return assertSome(EffectKind.DEAD_LETTER, Match.what(what));
    }

    /** Asserts that no such message became a dead letter. */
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
