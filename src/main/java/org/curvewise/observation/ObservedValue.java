package org.curvewise.observation;

/**
 * Where a value is in the user's data.
 *
 * @param curve the position of its curve
 * @param index its position among that curve's points, observed or not
 */
public record ObservedValue(int curve, int index) {}
