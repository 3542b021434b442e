// pagmo's solvers, test problems and hypervolume for several objectives, with their default settings.
#include <algorithm>
#include <string>

#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/moead.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/cec2009.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/problems/wfg.hpp>
#include <pagmo/problems/zdt.hpp>
#include <pagmo/utils/hypervolume.hpp>

using pagmo::vector_double;

// Writes the costs of a point.
using Callback = void (*)(const double *, double *);

namespace {

struct Objectives {
    vector_double lower, upper;
    unsigned count = 2;
    Callback callback = nullptr;

    vector_double fitness(const vector_double &x) const {
        vector_double costs(count);
        callback(x.data(), costs.data());
        return costs;
    }

    std::pair<vector_double, vector_double> get_bounds() const { return {lower, upper}; }
    vector_double::size_type get_nobj() const { return count; }
};

}  // namespace

// Without a callback the problem is pagmo's own ZDT1. Writes the last population's costs, and returns the evaluations or -1.
extern "C" long long solve(int is_moead, int dimension, int objectives, const double *lower, const double *upper, int size,
                           long long budget, unsigned seed, Callback callback, double *costs) {
    try {
        using namespace pagmo;
        auto generations = static_cast<unsigned>(budget / size - 1);

        // A grid of weights exists only for some sizes of population.
        auto solver = is_moead ? algorithm{moead(generations, objectives == 2 ? "grid" : "low discrepancy")} : algorithm{nsga2(generations)};
        solver.set_seed(seed + 1);
        Objectives own{{lower, lower + dimension}, {upper, upper + dimension}, static_cast<unsigned>(objectives), callback};
        auto last = solver.evolve(population(callback ? problem{own} : problem{zdt(1, dimension)}, size, seed));
        for (const auto &member : last.get_f()) costs = std::copy(member.begin(), member.end(), costs);
        return last.get_problem().get_fevals();
    } catch (const std::exception &) {
        return -1;
    }
}

// The families are z, d, w and u, for ZDT, DTLZ, WFG and the unconstrained problems of CEC 2009. ZDT5 counts groups of bits.
extern "C" void *create(char family, int number, int dimension, int objectives, double *lower, double *upper) {
    using namespace pagmo;
    auto made = family == 'z'   ? new problem{zdt(number, number == 5 ? (dimension - 30) / 5 + 1 : dimension)}
                : family == 'd' ? new problem{dtlz(number, dimension, objectives)}
                : family == 'w' ? new problem{wfg(number, dimension, objectives, 2 * (objectives - 1))}
                                : new problem{cec2009(number, false, dimension)};
    std::copy(made->get_lb().begin(), made->get_lb().end(), lower);
    std::copy(made->get_ub().begin(), made->get_ub().end(), upper);
    return made;
}

extern "C" void evaluate(const pagmo::problem *problem, const double *x, double *costs) {
    auto values = problem->fitness({x, x + problem->get_nx()});
    std::copy(values.begin(), values.end(), costs);
}

// The reference is 1 in every objective.
extern "C" double volume(const double *costs, int count, int objectives) {
    std::vector<vector_double> points;
    for (int i = 0; i < count; i++) points.emplace_back(costs + i * objectives, costs + (i + 1) * objectives);
    return pagmo::hypervolume(points).compute(vector_double(objectives, 1.0));
}
