package io.usher.model.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.testing.TestSystem;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecisionRequestReaderTest {
    private static final SystemDefinition SYSTEM = TestSystem.definition("""
            arrivals: {type: poisson, rate: 1}
            jobSize: 1
            classes:
              - {name: video, share: 0.25, jobSize: 2, holdingCost: 5, priority: 3, speeds: {b: 8}}
              - {name: text, share: 0.75}
            servers: [{id: a, speed: 2}, {id: b, workers: 2}]
            """);

    private static DecisionInput read(QueueDetail detail, String request) {
        return new DecisionRequestReader(SYSTEM, RequiredState.ofEach(SYSTEM, true, detail))
                .read(TestSystem.read(request, DecisionRequest.class));
    }

    @Test
    void aClassGivesTheDefaults() {
        Job job = read(QueueDetail.NOTHING, "job: {class: video}").job();
        assertThat(List.of(job.size(), job.serviceTime(0), job.serviceTime(1), job.holdingCost(0), job.priority()))
                .containsExactly(2.0, 1.0, 0.25, 5.0, 3.0);
    }

    @Test
    void withoutAClassTheHoldingCostIsTheMean() {
        Job job = read(QueueDetail.NOTHING, "job: {size: 4, serviceTimes: {b: 7}}")
                .job();
        assertThat(List.of(job.serviceTime(0), job.serviceTime(1), job.holdingCost(0)))
                .containsExactly(2.0, 7.0, 2.0);
    }

    @Test
    void jobsImplyCountAndBacklogInAnyOrderOfServers() {
        List<QueueState> queues = read(QueueDetail.JOBS, """
                job: {size: 1}
                servers:
                  - {id: b, jobs: [{remaining: 5}, {remaining: 1}, {remaining: 2}]}
                  - {id: a, count: 2, jobs: [{remaining: 3}, {remaining: 1, serviceTime: 2}]}
                """).queues();
        assertThat(queues).extracting(QueueState::backlog).containsExactly(4.0, 3.0);
        assertThat(queues.get(0).jobs()).extracting(QueuedJob::inService).containsExactly(false, true);
    }

    @Test
    void anIdleOrAbsentServerNeedsNoDetail() {
        DecisionInput input =
                read(QueueDetail.JOBS, "job: {size: 1}\nservers: [{id: a, count: 0}, {id: b, available: false}]");
        assertThat(input.job().eligible(0)).isTrue();
        assertThat(input.job().eligible(1)).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            NOTHING | {}                    | []                         | job.size: is missing
            NOTHING | {serviceTimes: {a: 1}} | []                        | job.serviceTimes: has no time for 'b'
            NOTHING | {size: 1, serviceTimes: {c: 1}} | []               | job.serviceTimes: 'c' is not a server
            NOTHING | {size: 1, eligible: [c]} | []                      | job.eligible[0]: 'c' is not a server
            NOTHING | {class: vido}         | []                         | Did you mean 'video'?
            NOTHING | {size: 1}             | [{id: a}, {id: a}]         | servers[1].id: 'a' appears twice
            COUNT   | {size: 1}             | [{id: a, count: 1}]        | servers: has no entry for 'b'
            COUNT   | {size: 1}             | [{id: a, backlog: 1}]      | servers[0].count: is missing
            BACKLOG | {size: 1}             | [{id: a, count: 1}]        | servers[0].backlog: is missing
            JOBS    | {size: 1}             | [{id: a, backlog: 1}]      | servers[0].jobs: is missing
            BACKLOG | {size: 1}             | [{id: a, backlog: -1}]     | servers[0].backlog: -1 is out of range
            BACKLOG | {size: 1}             | [{id: a, count: 0, backlog: 1}] | count is 0
            JOBS    | {size: 1}             | [{id: a, backlog: 2, jobs: [{remaining: 1}]}] | the jobs listed make it 1
            JOBS    | {size: 1}             | [{id: a, jobs: [{remaining: 2, serviceTime: 1}]}] | jobs[0].remaining: 2 exceeds
            JOBS    | {size: 1}             | [{id: a, jobs: [{remaining: 1, inService: true}, {remaining: 1, inService: true}]}] | Mark at most 1
            """)
    void saysWhatIsWrongOrMissing(QueueDetail detail, String job, String servers, String message) {
        assertThatThrownBy(() -> read(detail, "job: " + job + "\nservers: " + servers))
                .hasMessageContaining(message);
    }
}
