package io.actorboot.internal.cluster.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShardOwnershipTest {

    @Test
    void eachShardHasOneHostAndAnotherHostTakesOnlyWhatItWins() {
        List<String> hosts = new ArrayList<>();
        for (int count = 1; count <= 12; count++) {
            List<String> before = List.copyOf(hosts);
            hosts.add("shop@10.0.0." + count);
            assertThat(ShardOwnership.winnersAmong(hosts))
                    .hasSize(256)
                    .isEqualTo(ShardOwnership.winnersAmong(hosts.reversed()));
            for (String host : before) {
                assertThat(shardsOf(host, hosts).stream().boxed().toList())
                        .isSubsetOf(shardsOf(host, before).stream().boxed().toList())
                        .hasSizeBetween(128 / count, 2 * 256 / count);
            }
        }
    }

    @Test
    void theChoiceOfAHostIsThatOfVersion1() {
        assertThat(shardsOf("a@h", List.of("a@h", "b@h", "c@h")).toLongArray())
                .containsExactly(0x711E4201106E821CL, 0x1049223D8C808C01L, 0x0240568915C0A020L, 0xC2C120A980A81094L);
    }

    private static BitSet shardsOf(String host, List<String> hosts) {
        List<String> winners = ShardOwnership.winnersAmong(hosts);
        BitSet shards = new BitSet();
        IntStream.range(0, 256)
                .forEach(shard -> shards.set(shard, winners.get(shard).equals(host)));
        return shards;
    }
}
