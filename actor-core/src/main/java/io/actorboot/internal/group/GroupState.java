package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.cluster.GroupMember;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.support.ShrinkingMap;
import io.actorboot.internal.support.SmallMap;
import io.actorboot.internal.topic.FanOut;
import io.actorboot.spi.transport.GroupMessage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The members and the monitors of one group, as this node knows them. The lock of {@link Groups} guards it. Each change
 * costs the same however large the group is, because the lists that readers use are only made again when they are read.
 */
final class GroupState {

    final String name;
    final SmallMap<GroupMonitor, GroupMonitor> monitors = new SmallMap<>();

    private final SmallMap<LocalProcess, LocalMember> local = new SmallMap<>();
    private final SmallMap<GroupPeer, ShrinkingMap<ActorRef, Member>> remote = new SmallMap<>();

    // A publisher reads these two fields without the lock. The first is null while it is out of date.
    volatile @Nullable List<LocalMember> receivers = List.of();
    volatile List<GroupPeer> peers = List.of();

    private @Nullable List<GroupMember> listed;

    GroupState(String name) {
        this.name = name;
    }

    /** Needs no lock. */
    boolean hasMembers() {
        return !local.isEmpty() || !peers.isEmpty();
    }

    boolean isUnused() {
        return local.isEmpty() && remote.isEmpty() && monitors.isEmpty();
    }

    @Nullable
    LocalMember find(LocalProcess process) {
        return local.get(process);
    }

    List<LocalMember> localMembers() {
        List<LocalMember> present = requireNonNullElseGet(receivers, local::values);
        receivers = present;
        return present;
    }

    void add(LocalMember joined) {
        local.put(joined.process, joined);
        receivers = null;
        changed(joined.member, true);
    }

    void remove(LocalMember left) {
        local.remove(left.process);
        receivers = null;
        changed(left.member, false);
    }

    /** Sets the label of a member on another node, or removes the member. Returns by how much the count has changed. */
    int update(GroupPeer peer, ActorRef ref, @Nullable String label) {
        ShrinkingMap<ActorRef, Member> members = requireNonNullElseGet(remote.get(peer), ShrinkingMap::new);
        int before = members.size();
        Member left = members.remove(ref);
        Member joined = label == null ? null : new Member(ref, label);
        if (joined != null) {
            members.put(ref, joined);
        }
        if (members.size() == 0) {
            forget(peer);
        } else if (before == 0) {
            remote.put(peer, members);
            peers = Stream.concat(peers.stream(), Stream.of(peer)).toList();
        }
        if (left != null) {
            changed(left, false);
        }
        if (joined != null) {
            changed(joined, true);
        }
        return members.size() - before;
    }

    void removeAllOf(GroupPeer peer) {
        ShrinkingMap<ActorRef, Member> members = remote.get(peer);
        if (members != null) {
            forget(peer);
            members.values().forEach(member -> changed(member, false));
        }
    }

    private void forget(GroupPeer peer) {
        remote.remove(peer);
        peers = peers.stream().filter(other -> other != peer).toList();
    }

    private void changed(Member member, boolean hasJoined) {
        listed = null;
        monitors.values().forEach(monitor -> monitor.tell(member, hasJoined));
    }

    SortedMap<String, Integer> countByNode(String ownNode) {
        SortedMap<String, Integer> counts = new TreeMap<>();
        if (!local.isEmpty()) {
            counts.put(ownNode, localMembers().size());
        }
        peers.forEach(
                peer -> counts.put(peer.node, requireNonNull(remote.get(peer)).size()));
        return counts;
    }

    List<GroupMember> members() {
        List<GroupMember> present = listed;
        if (present == null) {
            List<List<Member>> byNode = new ArrayList<>();
            byNode.add(localMembers().stream().map(own -> own.member).toList());
            remote.values().forEach(members -> byNode.add(members.values()));
            present = byNode.stream()
                    .filter(members -> !members.isEmpty())
                    .sorted(Comparator.comparing(members -> members.getFirst().node()))
                    .<GroupMember>flatMap(List::stream)
                    .toList();
            listed = present;
        }
        return present;
    }

    /** A member on this node. It is also the key of the action that removes it when its process ends. */
    static final class LocalMember extends FanOut.Receiver {
        final LocalProcess process;
        final Member member;

        LocalMember(LocalProcess process, String label) {
            super(process.self, process);
            this.process = process;
            this.member = new Member(process.self, label);
        }

        GroupMessage.Change toChange(String group, boolean hasJoined) {
            return new GroupMessage.Change(
                    group, process.id(), process.kind().isAuxiliary(), hasJoined ? member.label() : null);
        }
    }
}
