package io.actorboot.internal.group;

import io.actorboot.cluster.GroupMember;
import io.actorboot.spi.cluster.GroupInspector;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Shows the users' groups, and leaves out the runtime's own. */
record GroupsView(Groups groups) implements GroupInspector {

    @Override
    public int groupCount() {
        return names().size();
    }

    @Override
    public int localMemberCount() {
        return groups.usersMemberCount();
    }

    @Override
    public List<String> names() {
        return groups.table.all().stream()
                .filter(GroupState::hasMembers)
                .map(group -> group.name)
                .filter(Groups::isUsers)
                .toList();
    }

    @Override
    public SortedMap<String, Integer> membersByNode(String group) {
        return groups.read(group, state -> state.countByNode(groups.runtime.name))
                .orElseGet(TreeMap::new);
    }

    @Override
    public List<GroupMember> knownMembers(String group) {
        return groups.read(group, GroupState::members).orElse(List.of());
    }
}
