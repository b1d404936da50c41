package io.actorboot.cluster;

/**
 * Tells a process that monitors a {@link Group} that a member has joined. When the process begins to monitor the group,
 * it also gets this message for each existing member.
 *
 * @param group the monitored group
 * @param member the member that has joined
 */
public record MemberJoined(Group group, GroupMember member) {}
