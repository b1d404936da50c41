package io.actorboot.cluster;

/**
 * Tells a process that monitors a {@link Group} that a member has left. A member also leaves when it ends, and when its
 * node is lost.
 *
 * @param group the monitored group
 * @param member the member that has left
 */
public record MemberLeft(Group group, GroupMember member) {}
