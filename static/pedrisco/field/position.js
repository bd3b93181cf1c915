// The adjuster's position, asked of the phone only once they have allowed it here.
import { user } from "./page.js";

const CHOICE = `field-locate-${user}`;
const PRECISE = { enableHighAccuracy: true, maximumAge: 15_000 };
const PATIENCE_MS = 8000;
let watch;

export const isAllowed = () => Boolean(navigator.geolocation && localStorage.getItem(CHOICE));
export const allow = (isOn) => (isOn ? localStorage.setItem(CHOICE, "yes") : localStorage.removeItem(CHOICE));

const placeOf = ({ coords: { latitude, longitude, accuracy } }) => ({ latitude, longitude, accuracy });

/** Gives nothing if it is not allowed, or not found soon. */
export async function presentPlace() {
  if (!isAllowed()) return {};
  return new Promise((resolve) => {
    // The browser's own timeout does not run while it asks for permission.
    setTimeout(resolve, PATIENCE_MS, {});
    navigator.geolocation.getCurrentPosition((position) => resolve(placeOf(position)), () => resolve({}), PRECISE);
  });
}

export function stopFollowing() {
  if (watch !== undefined) navigator.geolocation.clearWatch(watch);
  watch = undefined;
}

export function follow(onPlace, onDenied) {
  const onError = (error) => error.code === error.PERMISSION_DENIED && onDenied();
  watch = navigator.geolocation.watchPosition((position) => onPlace(placeOf(position)), onError, PRECISE);
}
