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
 * A named set of processes and connections, which can be on any nodes of a cluster. Use a group to send a message to
 * all its members, or to see who the members are.
 *
 * <p>A group has no owner, and exists for as long as it has members. A member leaves the group when the member ends,
 * and when its node closes or is lost.
 *
 * <p>A process that {@linkplain ActorContext#monitor monitors} a group first gets a {@link MemberJoined} for each
 * current member. After that, the process gets a {@code MemberJoined} or a {@link MemberLeft} for each change.
 *
 * <p>All methods are thread-safe, and no method waits for another node.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface Group extends Watchable {

    /** Returns the group's name. */
    String name();

    /** Adds a process or a connection to the group, like {@link #join(ActorRef, String)} with an empty label. */
    default CompletableFuture<Void> join(ActorRef member) {
        return join(member, "");
    }

    /**
     * Adds a process or a connection of this node to the group. Joining again with the same label changes nothing. If
     * the member joins again with another label, it leaves the group and then joins with the new label.
     *
     * <p>After the returned future has completed, a {@link #publish} on any node reaches the member. If a node does not
     * answer within the call time-out, the future fails with a {@link CallTimeoutException}, but the member stays in
     * the group. If the member has ended, the future fails with a {@link NoSuchActorException}.
     *
     * @param member the process or the connection. If the ref is for a name or a key, the process that currently has
     *     the name or the key joins.
     * @param label up to 1,024 bytes of text that all nodes see, such as the name of a user
     * @throws IllegalArgumentException if the member is on another node
     */
    CompletableFuture<Void> join(ActorRef member, String label);

    /**
     * Removes a process or a connection of this node from the group, if it is a member.
     *
     * @throws IllegalArgumentException if the member is on another node
     */
    void leave(ActorRef member);

    /**
     * Sends a one-way message to each member of the group. Each member gets the messages of one publisher in order, and
     * gets each message at most once. In a transaction or in a step of a durable actor, the message is sent only after
     * the commit.
     *
     * @throws BadMessageException if another node has members and the message cannot be serialized. If the sending is
     *     delayed until a commit or until a connection is open, this method does not throw. A message that cannot be
     *     serialized then becomes a dead letter.
     */
    void publish(Object message);

    /**
     * Returns the members that this node knows of. The members are sorted by the name of their node, and then by the
     * order in which they joined.
     */
    List<GroupMember> members();
}
