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
 * A process's view of itself. It works only in that process's own callbacks: on any other thread, and once the process
 * was killed, every method but {@link #executor()} throws {@link IllegalStateException}. A process spawned through
 * it is this one's child. Only the runtime implements this interface.
 */
public interface ActorContext extends Spawner {

    /**
     * Returns the context of the process whose callback runs on this thread.
     *
     * @throws IllegalStateException outside every process
     */
    static ActorContext current() {
        return ProcessContext.current();
    }

    /** Returns the node that runs this process. */
    ActorNode node();

    /** Returns the ref of this process's pid. */
    ActorRef self();

    /** Returns who sent the current message. If no process did, messages to the result are dead letters. */
    ActorRef sender();

    /** Returns the process that spawned this one, while it lives. One on another node is returned even after that. */
    Optional<ActorRef> parent();

    /** Returns the pid, name, alias or key that the current message was sent to. */
    Address addressedAs();

    /** Returns the {@linkplain SpawnOptions#withArgs arguments} of the spawn. */
    List<Object> args();

    /**
     * Returns the key that this process stands for.
     *
     * @throws IllegalStateException if it is not a keyed actor's
     */
    String key();

    /**
     * Returns the fencing token of the shard or singleton that this process belongs to. Each later owner has a greater
     * one, so a database that refuses a token below the highest it has seen refuses a predecessor that was frozen. It
     * is 0 for any other process, and in a cluster with no {@link Coordinator}.
     */
    long fencingToken();

    /**
     * Makes this process a candidate in an election of the cluster, until it leaves or ends. So a callback that throws
     * gives up the lead. Joining again returns the same election.
     *
     * @param name 1 to 255 bytes of text
     */
    Election joinElection(String name);

    /** Returns this process's own environment. */
    ProcessEnv env();

    /** Returns this process's name and aliases. */
    ProcessAddresses addresses();

    /** Returns this process's logger. */
    ProcessLogger log();

    /** Returns how this process takes signals. */
    ProcessSignals signals();

    /** Returns what this process may spend. */
    Budget budget();

    /** Returns how this process sends to other nodes. */
    RemoteSends remoteSends();

    /** Tells the stall monitor that this long callback is making progress, so that its time counts anew. */
    void heartbeat();

    /**
     * Returns an executor, usable from any thread, that runs tasks as callbacks of this process. Tasks join the main
     * queue even when it is full. Once the process has ended they are refused with {@link RejectedExecutionException}.
     */
    Executor executor();

    /**
     * Has the stage's outcome come back as a message. The function makes it, as a callback of this process, from the
     * value or else the failure. What it or the handler throws is a crash, where a stage would keep it to itself. The
     * message joins the main queue even when that is full. If the process has ended, the outcome is a dead letter.
     */
    <T extends @Nullable Object> void pipeToSelf(
            CompletionStage<T> stage, BiFunction<? super @Nullable T, @Nullable Throwable, Object> toMessage);

    /**
     * Takes over the answer to the current call: the handler's return value is then ignored.
     *
     * @throws IllegalStateException if the current message is not a call
     */
    Reply deferReply();

    /** Passes the current message on with its sender. For a call, the target answers, or the refusal fails it. */
    Delivery forward(ActorRef target);

    /** Makes the current message a dead letter. A caller gets an {@link UnhandledRequestException}. */
    void unhandled();

    /**
     * Asks for an exit signal when the target ends, whatever its status. The link points one way only. Linking
     * to a topic subscribes to it. The first link or monitor on a target of another node waits for that node's answer.
     *
     * @throws NoSuchActorException if the target does not exist
     * @throws NoConnectionException if its node cannot be reached
     */
    void link(Watchable target);

    /** Removes a link, if there is one. Its exit signal is not handled after this returns. */
    void unlink(Watchable target);

    /** Monitors the target with {@link MessagePriority#HIGH}: its {@link Down} can overtake its last messages. */
    default void monitor(Watchable target) {
        monitor(target, MessagePriority.HIGH);
    }

    /**
     * Asks for one {@link Down} when the target ends. With {@link MessagePriority#NORMAL} it comes after the target's
     * last messages. Monitoring the same address again changes nothing. Monitoring a topic subscribes to it.
     *
     * @throws NoSuchActorException if the target does not exist
     * @throws NoConnectionException if its node cannot be reached
     */
    void monitor(Watchable target, MessagePriority priority);

    /** Removes a monitor, if there is one. Its notice is not handled after this returns. */
    void demonitor(Watchable target);

    /** Chooses to get exit signals as {@link Exit} messages. One from the parent or a closing node still ends it. */
    void trapExits(boolean trap);

    /** Sets the priority of what this process sends through refs that have none of their own. */
    void setSendPriority(MessagePriority priority);

    /** Sends a message after a delay, unless the timer is cancelled or this process ends first. */
    Cancellable sendAfter(Duration delay, ActorRef target, Object message);

    /**
     * Sends a message once every period, until the timer is cancelled or this process ends. Periods that pass while
     * the last message is still queued, or while the JVM stands still, are skipped.
     */
    Cancellable sendEvery(Duration period, ActorRef target, Object message);

    /**
     * Registers a topic, which lasts until it is closed or this process ends.
     *
     * @param name 1 to 255 bytes of text
     * @throws NameTakenException if a topic of this node has that name
     */
    TopicPublisher registerTopic(String name, TopicOptions options);

    /**
     * Starts a meta-process that belongs to this process, and returns the ref of its alias.
     *
     * @throws SpawnException if its start callback throws
     */
    ActorRef spawnMeta(MetaProcess meta);

    /** Ends this process normally when the callback returns. */
    default void stop() {
        stop(ExitStatus.NORMAL);
    }

    /** Ends this process with the status when the callback returns. A reply still goes out first. */
    void stop(ExitStatus status);
}
