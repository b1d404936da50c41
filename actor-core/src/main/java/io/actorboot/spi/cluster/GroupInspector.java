package io.actorboot.spi.cluster;

import io.actorboot.cluster.GroupMember;
import java.util.List;
import java.util.SortedMap;

/** Reads the groups that a node knows of, without connecting to any other node. Safe on any thread. */
public interface GroupInspector {

    /** Returns how many groups have a member. */
    int groupCount();

    /** Returns how many members this node has, in all groups together. */
    int localMemberCount();

    /** Returns the names of the groups that have a member, in no order. */
    List<String> names();

    /** Returns how many members of a group each node has, by the name of the node. */
    SortedMap<String, Integer> membersByNode(String group);

    /** Returns the members of a group, by the name of their node. */
    List<GroupMember> knownMembers(String group);
}
