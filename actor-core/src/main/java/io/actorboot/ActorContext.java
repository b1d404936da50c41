package io.actorboot;

import io.actorboot.cluster.Coordinator;
import io.actorboot.cluster.Election;
import io.actorboot.internal.context.ProcessContext;
import io.actorboot.io.MetaProcess;
import io.actorboot.log.ProcessLogger;
import io.actorboot.remote.RemoteSends;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gives an actor access to its own process, for example to spawn children, monitor other processes, start timers or
 * stop. A process that is spawned through the context is a child of the context's process.
 *
 * <p>The context works only in the callbacks of its own process. On any other thread, and after the process has been
 * killed, every method except {@link #executor()} throws {@link IllegalStateException}.
 *
 * <p>Only the runtime implements this interface.
 */
public interface ActorContext extends Spawner {

    /**
     * Returns the context of the process whose callback is running on the current thread.
     *
     * @throws IllegalStateException if the current thread is not running an actor's callback
     */
    static ActorContext current() {
        return ProcessContext.current();
    }

    /** Returns the node that runs this process. */
    ActorNode node();

    /** Returns a ref to this process. The ref uses the pid, so it does not reach a restarted process. */
    ActorRef self();

    /**
     * Returns the process that sent the current message. If the message did not come from a process, everything that
     * you send to the returned ref becomes a {@linkplain DeadLetter dead letter}.
     */
    ActorRef sender();

    /**
     * Returns the parent, which is the process that spawned this process. The result is empty if there is no parent or
     * the parent has ended. A parent on another node is returned even after it has ended.
     */
    Optional<ActorRef> parent();

    /** Returns the pid, name, alias or key that the current message was sent to. */
    Address addressedAs();

    /** Returns the {@linkplain SpawnOptions#withArgs arguments} that this process was spawned with. */
    List<Object> args();

    /**
     * Returns the key of this process. A keyed actor runs one process for each key.
     *
     * @throws IllegalStateException if this process does not belong to a keyed actor
     */
    String key();

    /**
     * Returns the fencing token of the shard or singleton that this process belongs to. A shard is a fixed share of a
     * keyed actor's keys, and a singleton has one process in the whole cluster. The node that runs a shard or singleton
     * is its owner. Each later owner gets a greater token.
     *
     * <p>Use the token to keep a former owner from writing, for example after its JVM was frozen. Send the token with
     * each write, and make the database refuse a token that is lower than the highest token it has seen.
     *
     * <p>The token is 0 if this process belongs to no shard or singleton, or if the cluster has no {@link Coordinator}.
     */
    long fencingToken();

    /**
     * Makes this process a candidate in a leader election of the cluster. The process stays a candidate until it leaves
     * the election or ends. A leader that crashes therefore loses its leadership. Joining the same election again
     * returns the same {@link Election}.
     *
     * @param name the name of the election, 1 to 255 bytes of text
     */
    Election joinElection(String name);

    /** Returns the environment of this process: named values that the process inherited when it was spawned. */
    ProcessEnv env();

    /** Returns the object that reads and changes the name and the aliases of this process. */
    ProcessAddresses addresses();

    /** Returns this process's logger. */
    ProcessLogger log();

    /** Returns the object that sets how this process reacts to each {@link ProcessSignal}. */
    ProcessSignals signals();

    /** Returns the budget of this process, which limits how much of a resource the process may spend. */
    Budget budget();

    /** Returns the object that sets how this process sends messages to other nodes. */
    RemoteSends remoteSends();

    /**
     * Tells the node that the current callback is still making progress. Call this method regularly in a long callback,
     * so that the node does not report the callback as stalled. The
     * {@linkplain ActorNode.Builder#stallThreshold stall threshold} then counts from the latest heartbeat.
     */
    void heartbeat();

    /**
     * Returns an executor that runs each task as a callback of this process, so a task may use the actor's fields. You
     * can use the executor from any thread.
     *
     * <p>Tasks wait in the mailbox with {@link MessagePriority#NORMAL} priority, and are accepted even when the mailbox
     * is full. After the process has ended, the executor throws {@link RejectedExecutionException}.
     */
    Executor executor();

    /**
     * Sends the result of an asynchronous operation to this process as a message. When the stage completes,
     * {@code toMessage} gets either the stage's value or its failure, and returns the message. The function runs as a
     * callback of this process.
     *
     * <p>If the function or the message's handler throws, the process crashes. By contrast, an exception in code that
     * you chain with {@code thenApply} only fails the next stage.
     *
     * <p>The message has {@link MessagePriority#NORMAL} priority, and is accepted even when the mailbox is full. If the
     * process has ended, the result becomes a {@linkplain DeadLetter dead letter}.
     */
    <T extends @Nullable Object> void pipeToSelf(
            CompletionStage<T> stage, BiFunction<? super @Nullable T, @Nullable Throwable, Object> toMessage);

    /**
     * Lets the handler answer the current call later, through the returned {@link Reply}. The handler's return value is
     * then ignored.
     *
     * @throws IllegalStateException if the current message is not a call
     */
    Reply deferReply();

    /**
     * Passes the current message on to another process, and keeps the original sender. If the message is a call, the
     * target answers the caller. If the target refuses the call, for example because its mailbox is full, the call
     * fails.
     */
    Delivery forward(ActorRef target);

    /**
     * Reports that the actor has no handler for the current message. The message becomes a
     * {@linkplain DeadLetter dead letter}. If the message is a call, the caller gets an
     * {@link UnhandledRequestException}.
     */
    void unhandled();

    /**
     * Links this process to a target, so that this process gets an exit signal when the target ends with any status.
     * The exit signal ends this process too, unless this process {@linkplain #trapExits traps exits}. A link has one
     * direction only: the target gets no signal when this process ends.
     *
     * <p>Linking to a topic subscribes this process to the topic. If the target is on another node, this method blocks
     * until that node has confirmed that the target exists. While the link exists, further links and monitors from this
     * node to the same target do not block.
     *
     * @throws NoSuchActorException if the target does not exist
     * @throws NoConnectionException if the target's node cannot be reached
     */
    void link(Watchable target);

    /**
     * Removes the link to the target, if there is a link. After this method returns, this process handles no exit
     * signal from the link.
     */
    void unlink(Watchable target);

    /**
     * Monitors a target, so that this process gets one {@link Down} message when the target ends. The {@code Down}
     * message has {@link MessagePriority#HIGH} priority, so it can overtake the last messages that the target sent. For
     * details, see {@link #monitor(Watchable, MessagePriority)}.
     */
    default void monitor(Watchable target) {
        monitor(target, MessagePriority.HIGH);
    }

    /**
     * Monitors a target, so that this process gets one {@link Down} message with the given priority when the target
     * ends. With {@link MessagePriority#NORMAL}, the {@code Down} message arrives after the last messages that the
     * target sent.
     *
     * <p>Monitoring the same address again changes nothing. Monitoring a topic subscribes this process to the topic.
     *
     * @throws NoSuchActorException if the target does not exist
     * @throws NoConnectionException if the target's node cannot be reached
     */
    void monitor(Watchable target, MessagePriority priority);

    /**
     * Stops monitoring the target, if this process monitors it. After this method returns, this process handles no
     * {@link Down} message from the monitor.
     */
    void demonitor(Watchable target);

    /**
     * Sets whether this process gets exit signals as {@link Exit} messages. By default, an exit signal ends the process
     * instead. An exit signal from the parent or from a closing node always ends the process.
     */
    void trapExits(boolean trap);

    /**
     * Sets the priority of the messages that this process sends. If a ref
     * {@linkplain ActorRef#withPriority has its own priority}, the ref's priority is used instead.
     */
    void setSendPriority(MessagePriority priority);

    /**
     * Starts a timer that sends a message after a delay. If the timer is cancelled or this process ends before then,
     * the message is not sent.
     */
    Cancellable sendAfter(Duration delay, ActorRef target, Object message);

    /**
     * Starts a timer that sends a message once every period, until the timer is cancelled or this process ends. The
     * timer skips a period if its previous message is still queued. It also skips the periods that pass while the JVM
     * is paused.
     */
    Cancellable sendEvery(Duration period, ActorRef target, Object message);

    /**
     * Registers a topic, and returns the object that publishes events on the topic. The topic exists until the
     * publisher is closed or this process ends.
     *
     * @param name the name of the topic, 1 to 255 bytes of text
     * @throws NameTakenException if this node already has a topic with the name
     */
    TopicPublisher registerTopic(String name, TopicOptions options);

    /**
     * Starts a meta-process, such as a socket or an external program, that belongs to this process. Returns a ref to
     * the meta-process, whose address is an alias.
     *
     * @throws SpawnException if {@link MetaProcess#onStart} throws
     */
    ActorRef spawnMeta(MetaProcess meta);

    /** Ends this process with {@link ExitStatus#NORMAL} when the current callback returns. */
    default void stop() {
        stop(ExitStatus.NORMAL);
    }

    /**
     * Ends this process with the given status when the current callback returns. If the callback handles a call, its
     * reply is sent first.
     */
    void stop(ExitStatus status);
}
