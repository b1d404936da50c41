package io.actorboot.spi.inspect;

/**
 * A registered topic at one moment.
 *
 * @param name its name
 * @param owner the process that registered it
 * @param subscribers how many it has
 * @param published how many events there have been
 * @param buffered how many of them a new subscriber would get
 */
public record TopicInfo(String name, ProcessInfo owner, int subscribers, long published, int buffered) {}
