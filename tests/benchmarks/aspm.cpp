// The stochastic age-structured production model for TMB, as a second implementation.
// It covers the benchmark's case: recruits at age 0, a plus group, one mid-year index in numbers.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_MATRIX(catches);      // years by fleets
  DATA_MATRIX(selectivity);  // ages by fleets
  DATA_VECTOR(index);        // zero where there is none
  DATA_VECTOR(seen);         // the index's selectivity
  DATA_VECTOR(mortality);
  DATA_VECTOR(weight);
  DATA_VECTOR(spawning);
  DATA_SCALAR(steepness);
  DATA_SCALAR(rho);
  DATA_SCALAR(bias_correction);  // 0 or 1
  DATA_INTEGER(closed_form);     // whether q is the best one, and not the parameter
  PARAMETER(log_b0);
  PARAMETER(log_sigma_r);
  PARAMETER(log_sigma_index);
  PARAMETER(log_q);
  PARAMETER_VECTOR(deviations);

  int years = catches.rows(), ages = mortality.size(), last = ages - 1;
  vector<Type> n(ages), log_ratio(years), spawners(years);
  n(0) = 1;
  for (int a = 1; a < ages; a++) n(a) = n(a - 1) * exp(-mortality(a - 1));
  n(last) /= 1 - exp(-mortality(last));
  Type b0 = exp(log_b0), r0 = b0 / (n * spawning).sum(), total = 0, points = 0;
  Type sigma_r = exp(log_sigma_r), variance = sigma_r * sigma_r / (1 - rho * rho);
  n *= r0;

  for (int t = 0; t < years; t++) {
    Type s = spawners(t) = (n * spawning).sum();
    n(0) = 4 * steepness * r0 * s / (b0 * (1 - steepness) + s * (5 * steepness - 1));
    n(0) *= exp(deviations(t) - bias_correction * variance / 2);

    // A tape needs a fixed number of rounds. This many solve Baranov's equation to about 1e-8.
    vector<Type> z = mortality, wanted = catches.row(t);
    for (int round = 0; round < 15; round++) {
      vector<Type> exposed = n * weight * (1 - exp(-z)) / z;
      vector<Type> available = selectivity.transpose() * exposed.matrix();
      vector<Type> f = wanted / available;
      z = mortality + selectivity * f;
    }
    if (asDouble(index(t)) > 0) {
      total += log_ratio(t) = log(index(t) / (n * exp(-z / Type(2)) * seen).sum());
      points += 1;
    }
    vector<Type> alive = n * exp(-z);
    for (int a = 1; a < ages; a++) n(a) = alive(a - 1);
    n(last) += alive(last);
  }

  Type objective = -dnorm(deviations(0), Type(0), sqrt(variance), true);
  for (int t = 1; t < years; t++)
    objective -= dnorm(deviations(t), rho * deviations(t - 1), sigma_r, true);
  Type centre = closed_form ? total / points : log_q;
  for (int t = 0; t < years; t++)
    if (asDouble(index(t)) > 0) objective -= dnorm(log_ratio(t), centre, exp(log_sigma_index), true);
  Type log_last = log(spawners(years - 1));
  REPORT(spawners);
  ADREPORT(log_last);
  return objective - (years + points) * log(2 * M_PI) / 2;
}
