package io.actorboot.cluster;

/**
 * Tells a monitor that a member has joined a group, or was there when the monitoring began.
 *
 * @param group the monitored group
 * @param member the member
 */
public record MemberJoined(Group group, GroupMember member) {}
