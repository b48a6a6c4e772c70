package io.usher.live.supervisor;

import io.usher.live.activity.ActivityRecorder;
import io.usher.live.estimate.LoadEstimator;
import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.health.SheddingDetector;

/** What is measured of a tracked system's traffic as a whole. It outlives the system's revisions. */
public record TrafficEstimates(
        ServiceTimeEstimator sizes,
        LoadEstimator load,
        SheddingDetector shedding,
        RecentJobs recent,
        ActivityRecorder activity) {
    public TrafficEstimates() {
        this(
                new ServiceTimeEstimator(),
                new LoadEstimator(),
                new SheddingDetector(),
                new RecentJobs(),
                new ActivityRecorder());
    }
}
