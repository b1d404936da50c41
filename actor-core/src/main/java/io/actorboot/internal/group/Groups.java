package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.cluster.Group;
import io.actorboot.cluster.GroupMember;
import io.actorboot.internal.group.GroupState.LocalMember;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.remote.SessionListener;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.internal.spi.GroupDirectory;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.topic.FanOut;
import io.actorboot.spi.cluster.GroupInspector;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.Packet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The groups of one node. Safe on any thread.
 *
 * <p>Every node knows the members of every group. A node is the only authority on its own members, and tells each other
 * node of them over their connection: first all that it has, and then each change. When a connection is lost, the
 * members that came over it leave, and the next connection lists them afresh. So there is nothing to merge after a
 * partition, and no coordinator is involved. A published message goes once to each node that has members, and each node
 * gives it to its own members.
 *
 * <ol>
 *   <li>This object's lock guards all changes of membership, so monitors and other nodes see them in one order. No
 *       packet is sent under it.
 *   <li>Publishing takes that lock only to list the local members again after a change.
 *   <li>A publisher reads for which nodes messages are held before it reads which nodes have members. A node stops
 *       being one of the first only when its members are known, so the publisher cannot miss it.
 * </ol>
 */
public final class Groups implements GroupDirectory, SessionListener {

    /** Begins the names of the runtime's own groups. */
    static final String RESERVED = "\0";

    final NodeRuntime runtime;
    final GroupTable table = new GroupTable();

    /** The most members that one node may have, in all groups together. Only a test changes it. */
    volatile int maxMembers = 5_000_000;

    /** The node to which a test sends a copy of each published message, or null outside such a test. */
    private volatile @Nullable String checkingNode;

    private final GroupPeers peers;
    private int memberCount;
    private int usersMemberCount;
    private boolean warnsAtJoin;

    private Groups(NodeRuntime runtime, String cluster) {
        this.runtime = runtime;
        this.peers = new GroupPeers(runtime, cluster, this);
    }

    /** Makes a node's groups. Call it before the network starts. */
    public static Groups start(NodeRuntime runtime, String cluster) {
        Groups groups = runtime.services.findOrAdd(Groups.class, () -> new Groups(runtime, cluster));
        SessionTable.of(runtime).groups = groups;
        return groups;
    }

    @Override
    public Group group(String name) {
        if (!isUsers(Checks.name(name, "group name"))) {
            throw new IllegalArgumentException("a group name must not begin with the character NUL");
        }
        return new GroupRef(this, name);
    }

    static boolean isUsers(String name) {
        return !name.startsWith(RESERVED);
    }

    @Override
    public GroupInspector inspector() {
        return new GroupsView(this);
    }

    @Override
    public void checkPublishedMessages(String otherNode) {
        checkingNode = otherNode;
    }

    /** In a test, throws if the message cannot be serialized. The copy goes to a group that has no members. */
    void check(GroupRef group, Object message) {
        String other = checkingNode;
        if (other != null && isUsers(group.name())) {
            Object copy = new GroupMessage.Publish(RESERVED + "check", message);
            Packet packet = new Packet.Send(0, null, null, MessagePriority.NORMAL, false, Map.of(), copy);
            SessionTable.of(runtime).to(other).trySend(packet, 0, null).toDelivery(message, group);
        }
    }

    synchronized int usersMemberCount() {
        return usersMemberCount;
    }

    /** Reads one of the users' groups under the lock. */
    synchronized <T> Optional<T> read(String name, Function<GroupState, T> reader) {
        return Optional.ofNullable(isUsers(name) ? table.find(name) : null).map(reader);
    }

    @Override
    public synchronized void setNodes(Collection<String> nodes) {
        peers.setNodes(nodes);
    }

    @Override
    public synchronized void markUnlisted() {
        warnsAtJoin = true;
    }

    synchronized CompletableFuture<Void> join(String name, LocalProcess process, String label) {
        peers.beginUse();
        if (warnsAtJoin) {
            warnsAtJoin = false;
            runtime.execute(() -> runtime.log.warn(
                    "{} has members in groups, but is hidden or is no voter. Other such nodes do not reach its members,"
                            + " and a node that starts reaches them only after a moment.",
                    runtime.name));
        }
        GroupState group = table.find(name);
        LocalMember before = group == null ? null : group.find(process);
        if (before == null && memberCount >= maxMembers) {
            throw new IllegalStateException(process + " cannot join a group, because the groups of " + runtime.name
                    + " have " + maxMembers + " members already.");
        }
        if (before == null || !before.member.label().equals(label)) {
            leave(name, process);
            LocalMember joined = new LocalMember(process, label);
            process.onRelease(joined, () -> leave(name, process));
            table.findOrAdd(name).add(joined);
            memberCount++;
            usersMemberCount += isUsers(name) ? 1 : 0;
            peers.tell(joined.toChange(name, true));
            // A process sets its phase and then reads its release actions, so one of the two removes the member.
            if (process.isEnding()) {
                leave(name, process);
            }
        }
        return peers.whenAllKnow(name);
    }

    synchronized void leave(String name, LocalProcess process) {
        GroupState group = table.find(name);
        LocalMember left = group == null ? null : group.find(process);
        if (group != null && left != null) {
            peers.tell(left.toChange(name, false));
            group.remove(left);
            memberCount--;
            usersMemberCount -= isUsers(name) ? 1 : 0;
            table.removeIfUnused(group);
            process.cancelOnRelease(left);
        }
    }

    synchronized List<GroupMember> members(String name) {
        peers.beginUse();
        GroupState group = table.find(name);
        return group == null ? List.of() : group.members();
    }

    synchronized void monitor(GroupMonitor monitor) {
        peers.beginUse();
        GroupState group = table.findOrAdd(monitor.group().name());
        group.monitors.put(monitor, monitor);
        group.members().forEach(member -> monitor.tell(member, true));
    }

    synchronized void demonitor(GroupMonitor monitor) {
        GroupState group = table.find(monitor.group().name());
        if (group != null) {
            group.monitors.remove(monitor);
            table.removeIfUnused(group);
        }
    }

    /**
     * Publishes at once.
     *
     * @param mayRefuse whether a message that cannot be serialized goes to no member, and the refusal is returned
     */
    DeliveryResult publish(Publication publication, boolean mayRefuse) {
        if (!peers.isInUse) {
            synchronized (this) {
                peers.beginUse();
            }
        }
        if (runtime.refusesSender(publication.sender())) {
            publication.deadLetter(runtime, runtime.name, DeliveryResult.NODE_CLOSING);
            return DeliveryResult.ACCEPTED;
        }
        List<GroupPeer> holders = holdFor(peers.holding, publication); // (3)
        GroupState group = table.find(publication.group());
        if (group == null) {
            return DeliveryResult.ACCEPTED;
        }
        for (GroupPeer peer : group.peers) {
            DeliveryResult result = holders.contains(peer)
                    ? DeliveryResult.ACCEPTED
                    : publication.sendTo(requireNonNull(peer.session), runtime);
            if (mayRefuse && result.delivery() == null) {
                return result;
            }
        }
        deliverHere(group, publication.fanOut(), publication.sender());
        return DeliveryResult.ACCEPTED;
    }

    /** Returns the peers that have dealt with the message. */
    private List<GroupPeer> holdFor(List<GroupPeer> holding, Publication publication) {
        List<GroupPeer> holders = holding.isEmpty() ? List.of() : new ArrayList<>();
        for (GroupPeer peer : holding) {
            Boolean hadRoom = peer.hold(publication);
            if (hadRoom != null) {
                holders.add(peer);
            }
            if (Boolean.FALSE.equals(hadRoom)) {
                Failure full = Failure.full("too many messages wait for that node to list its members.");
                publication.deadLetter(runtime, peer.node, DeliveryResult.refused(full));
            }
        }
        return holders;
    }

    private void deliverHere(GroupState group, FanOut fanOut, @Nullable LocalProcess sender) {
        List<LocalMember> receivers = group.receivers;
        if (receivers == null) {
            synchronized (this) { // (2)
                receivers = group.localMembers();
            }
        }
        fanOut.offerTo(runtime, receivers).forEach(refusal -> refusal.report(sender));
    }

    @Override
    public synchronized void connected(Session session) {
        if (peers.isInUse) {
            peerOf(session);
            peers.sendSoon();
        }
    }

    /** A new session can be heard of before the loss of its predecessor. */
    private @Nullable GroupPeer peerOf(Session session) {
        lost(session);
        return peers.peerOf(session);
    }

    @Override
    public synchronized void lost(Session session) {
        GroupPeer peer = peers.removeIfLost(session.name());
        for (GroupState group : peer == null || peer.memberCount == 0 ? List.<GroupState>of() : table.all()) {
            group.removeAllOf(requireNonNull(peer));
            table.removeIfUnused(group);
        }
    }

    @Override
    public void receive(Session session, Packet.Send packet, GroupMessage message) {
        if (message instanceof GroupMessage.Publish(String name, Object body)) {
            GroupState group = table.find(name);
            ContextPropagation propagation = packet.context().isEmpty() ? null : runtime.propagation;
            Object context = propagation == null ? null : propagation.restore(packet.context());
            FanOut fanOut = new FanOut(Lane.of(packet.priority()), body, packet.from(), context);
            if (group != null && runtime.isClosing()) {
                new Publication(name, fanOut, null).deadLetter(runtime, runtime.name, DeliveryResult.NODE_CLOSING);
            } else if (group != null) {
                deliverHere(group, fanOut, null);
            }
            return;
        }
        GroupPeer peer;
        boolean isWithinLimit = true;
        synchronized (this) {
            peer = peerOf(session);
            if (peer == null || peer.isOutsider) {
                return;
            }
            switch (message) {
                case GroupMessage.Hello hello -> peers.greeted(peer, hello, this::ownMembers);
                case GroupMessage.Changes batch -> isWithinLimit = apply(peer, session, batch);
                default -> peers.applied(peer);
            }
        }
        if (!isWithinLimit) {
            session.close("it has more than " + maxMembers + " members in groups");
        } else if (message instanceof GroupMessage.Changes batch) {
            peer.send(new GroupMessage.Applied());
            if (batch.complete() && peer.beginRelease()) {
                runtime.execute(() -> releaseHeld(peer, session));
            }
        }
    }

    private List<GroupMessage.Change> ownMembers() {
        return table.all().stream()
                .flatMap(group -> group.localMembers().stream().map(member -> member.toChange(group.name, true)))
                .toList();
    }

    private boolean apply(GroupPeer peer, Session session, GroupMessage.Changes batch) {
        for (GroupMessage.Change change : batch.changes()) {
            Address address = change.isAlias()
                    ? new Address.Alias(peer.node, session.incarnation(), change.id())
                    : new Address.Pid(peer.node, session.incarnation(), change.id());
            GroupState group = table.findOrAdd(change.group());
            peer.memberCount += group.update(peer, runtime.ref(address), change.label());
            table.removeIfUnused(group);
        }
        return peer.memberCount <= maxMembers;
    }

    /** Messages that are published meanwhile are held behind these, so each publisher's order is kept. */
    private void releaseHeld(GroupPeer peer, Session session) {
        for (List<Publication> held = peer.takeHeld(); !held.isEmpty(); held = peer.takeHeld()) {
            for (Publication publication : held) {
                GroupState group = table.find(publication.group());
                if (group != null && group.peers.contains(peer)) {
                    OutOfMemory.runWithRetries(() -> publication.sendTo(session, runtime));
                }
            }
        }
        synchronized (this) {
            peers.endHolding(peer);
        }
    }

    /** Returns whether a published message waits for another node to list its members. */
    public boolean hasHeldMessages() {
        return peers.holding.stream().anyMatch(GroupPeer::hasHeldMessages);
    }

    /** Fails the joins that still wait. Call it when the node has no processes left. */
    public synchronized void close() {
        peers.close();
    }
}
