package io.actorboot.cluster;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.NoSuchActorException;
import io.actorboot.Watchable;
import io.actorboot.remote.BadMessageException;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A named set of processes and connections on all nodes of a cluster. A group has no owner, and exists for as long as
 * it has members. A member leaves when it ends, and when its node closes or is lost.
 *
 * <p>A process that {@linkplain ActorContext#monitor monitors} a group gets a {@link MemberJoined} for each present
 * member, and from then on a {@code MemberJoined} or a {@link MemberLeft} for each change.
 *
 * <p>Safe on any thread, and no method waits for another node. Only Actor Boot implements this interface.
 */
public interface Group extends Watchable {

    /** Returns the group's name. */
    String name();

    /** Like {@link #join(ActorRef, String)}, with an empty label. */
    default CompletableFuture<Void> join(ActorRef member) {
        return join(member, "");
    }

    /**
     * Adds a process or a connection of this node. Joining again with the same label changes nothing. With another
     * label, the member leaves and joins.
     *
     * <p>Once the future has completed, a later {@link #publish} on any node reaches the member. If a node does not
     * answer within the call time-out, the future fails with a {@link CallTimeoutException}, and the member stays
     * joined. If the member has ended, the future fails with a {@link NoSuchActorException}.
     *
     * @param member if this is a name or a key, the process that has it now joins
     * @param label up to 1,024 bytes of text that all nodes see, such as the name of a user
     * @throws IllegalArgumentException if the member is on another node
     */
    CompletableFuture<Void> join(ActorRef member, String label);

    /**
     * Removes a process or a connection of this node, if it is a member.
     *
     * @throws IllegalArgumentException if the member is on another node
     */
    void leave(ActorRef member);

    /**
     * Sends an ordinary message to each member. Each member gets one publisher's messages in order and at most once.
     * In a transaction or a durable step, the message waits for the commit.
     *
     * @throws BadMessageException if another node has members and the message cannot be serialized. A message
     *     that has had to wait for a commit or for a connection becomes a dead letter instead.
     */
    void publish(Object message);

    /** Returns the members that this node knows of, by the name of their node and then in the order of joining. */
    List<GroupMember> members();
}
