// Runs pagmo's solvers with their default settings, apart from the tolerances that would end a run before its budget.
#include <cmath>
#include <string>
#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de.hpp>
#include <pagmo/algorithms/de1220.hpp>
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/algorithms/sga.hpp>
#include <pagmo/population.hpp>

using pagmo::vector_double;

// Writes the cost of a point, and returns 0 to end the run.
using Callback = int (*)(const double *, double *);

namespace {

struct Stop {};

struct Objective {
    vector_double lower, upper;
    Callback callback = nullptr;
    bool rastrigin = false;

    vector_double fitness(const vector_double &x) const {
        double cost = 0;
        if (callback) {
            if (!callback(x.data(), &cost)) throw Stop{};
        } else if (rastrigin) {
            for (double value : x) cost += value * value - 10 * std::cos(2 * M_PI * value) + 10;
        } else {
            for (double value : x) cost += value * value;
        }
        return {cost};
    }

    std::pair<vector_double, vector_double> get_bounds() const { return {lower, upper}; }
};

pagmo::algorithm solver(const std::string &name, unsigned generations) {
    using namespace pagmo;
    if (name == "de") return algorithm{de(generations, 0.8, 0.9, 2u, 0, 0)};
    if (name == "sade") return algorithm{sade(generations, 2u, 1u, 0, 0)};
    if (name == "de1220") return algorithm{de1220(generations, de1220_statics<void>::allowed_variants, 1u, 0, 0)};
    if (name == "pso") return algorithm{pso(generations)};
    if (name == "sga") return algorithm{sga(generations)};
    if (name == "cmaes") return algorithm{cmaes(generations, -1, -1, -1, -1, 0.5, 0, 0, false, true)};
    throw std::invalid_argument(name);
}

}  // namespace

// Without a callback the objective is a sphere or Rastrigin's function in C++. Returns the evaluations made, or -1 after an error.
extern "C" long long solve(const char *name, int dimension, const double *lower, const double *upper, int size, long long budget,
                           unsigned seed, Callback callback, int rastrigin) {
    try {
        Objective objective{{lower, lower + dimension}, {upper, upper + dimension}, callback, rastrigin != 0};
        auto algorithm = solver(name, static_cast<unsigned>((budget - 1) / size));
        algorithm.set_seed(seed + 1);
        return algorithm.evolve(pagmo::population(objective, size, seed)).get_problem().get_fevals();
    } catch (const Stop &) {
        return 0;
    } catch (const std::exception &) {
        return -1;
    }
}
