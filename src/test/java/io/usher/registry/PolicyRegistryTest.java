package io.usher.registry;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.document.SealedSubtypes;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.testing.TestSystem;
import org.junit.jupiter.api.Test;

class PolicyRegistryTest {
    private static final String SYSTEM =
            "{arrivals: {type: poisson, rate: 1}, jobSize: 1, observe: %s, servers: [{id: a}, {id: b}]}";

    @Test
    void everyTypeOfPolicyHasOneEntry() {
        assertThat(PolicyRegistry.ENTRIES)
                .<Class<?>>extracting(PolicyEntry::type)
                .containsExactlyInAnyOrderElementsOf(
                        SealedSubtypes.of(PolicyDefinition.class).values());
    }

    @Test
    void anEntrySaysWhichCommandsTryIt() {
        SystemDefinition system = TestSystem.definition(SYSTEM, "sizes");
        assertThat(PolicyRegistry.comparedOn(system))
                .extracting(PolicyDefinition::label)
                .contains("lwl", "p2c", "fpi(size-intervals, switchRoles)")
                .doesNotContain("ranked", "size-intervals");
        assertThat(PolicyRegistry.CANDIDATES.definitions().apply(system))
                .extracting(PolicyDefinition::label)
                .containsSubsequence("jsq", "lwl", "ranked", "optimal")
                .doesNotContain("p2c", "auto");
    }

    @Test
    void policiesThatNeedSizesAreNotTriedOnCounts() {
        assertThat(PolicyRegistry.CANDIDATES.definitions().apply(TestSystem.definition(SYSTEM, "counts")))
                .isNotEmpty()
                .noneMatch(PolicyDefinition::requiresSizes);
    }
}
