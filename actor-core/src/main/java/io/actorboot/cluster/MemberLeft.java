package io.actorboot.cluster;

/**
 * Tells a monitor that a member has left a group, has ended, or has been lost with its node.
 *
 * @param group the monitored group
 * @param member the member
 */
public record MemberLeft(Group group, GroupMember member) {}
