package io.actorboot.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.internal.support.Formatting;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;

class FormatsTest {

    @Property(tries = 300, seed = "1")
    void aFormGivesBackItsValues(@ForAll List<String> values) {
        List<String> wellFormed = values.stream().map(Formatting::brief).toList();
        Form form = new Form().add("first", 1);
        wellFormed.forEach(value -> form.add("tag", value));
        assertThat(Form.parse(form.toString()).all("tag")).isEqualTo(wellFormed);
    }

    @Property(tries = 500, seed = "2")
    void aNameIsOneSegmentAndComesBack(@ForAll @Chars({'%', '/', '2', '5', 'F', 'a'}) String name) {
        assertThat(Paths.lastOf("folder/" + Paths.escape(name))).isEqualTo(name);
    }

    @Property(tries = 500, seed = "3")
    void aDamagedRecordIsReadOrRefusedAsMalformed(@ForAll int at, @ForAll char other) {
        char[] text = "state=RUNNING&mode=PERMANENT&version=1&weight=5&starts=1&tag=a&role=r&process=p".toCharArray();
        text[Math.floorMod(at, text.length)] = other;
        Throwable thrown = catchThrowable(() -> Instance.of("a", "n@h", Form.parse(new String(text))));
        assertThat(thrown == null || thrown instanceof IllegalArgumentException)
                .as("%s", thrown)
                .isTrue();
    }

    @Test
    void valuesAreTypedByTheirPrefix() {
        assertThat(Stream.of("int:-5", "int: 7\n", "float:1e3", "bool:TRUE", "text:int:5", "http://a", "5", "")
                        .map(Configuration::typed))
                .containsExactly(-5L, 7L, 1000.0, true, "int:5", "http://a", "5", "");
        for (String bad : List.of(
                "int:", "int:1.5", "int:99999999999999999999", "float:NaN", "float:1e999", "float:1f", "bool:yes")) {
            assertThatIllegalArgumentException().as(bad).isThrownBy(() -> Configuration.typed(bad));
        }
    }

    @Test
    void eachShardHasOneHostAndAnotherHostTakesOnlyWhatItWins() {
        List<String> hosts = new ArrayList<>();
        for (int count = 1; count <= 12; count++) {
            List<String> before = List.copyOf(hosts);
            hosts.add("shop@10.0.0." + count);
            assertThat(ShardOwners.winnersAmong(hosts))
                    .hasSize(256)
                    .isEqualTo(ShardOwners.winnersAmong(hosts.reversed()));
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
        List<String> winners = ShardOwners.winnersAmong(hosts);
        BitSet shards = new BitSet();
        IntStream.range(0, 256)
                .forEach(shard -> shards.set(shard, winners.get(shard).equals(host)));
        return shards;
    }
}
